// The contents of one type's records, a column for each field. This is what rules read.
//
// Records with equal content share a ContentId, so comparing them deeply compares two numbers.
// Content 0 is the null record, and holds each field's default.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "ir/core/type.h"
#include "storage/values/buffer.h"
#include "storage/values/intern_table.h"
#include "storage/values/pool.h"

namespace crosscheck::storage {

enum class ContentId : std::uint32_t { null };

constexpr Word to_word(ContentId id) {
  return static_cast<Word>(id);
}

/// Words, stored in as few bytes as their type needs.
class Column {
 public:
  explicit Column(const ir::Type& type);

  void grow_to(std::size_t rows) { bytes_.grow_to(rows * width_); }

  /// Calls `visitor` with a pointer to the values, as whichever unsigned type holds them.
  template <class Visitor>
  decltype(auto) visit(Visitor visitor) const {
    if (width_ == sizeof(std::uint32_t)) {
      return visitor(reinterpret_cast<const std::uint32_t*>(bytes_.data()));
    }
    if (width_ == sizeof(Word)) {
      return visitor(reinterpret_cast<const Word*>(bytes_.data()));
    }
    return visitor(bytes_.data());
  }

  Word operator[](ContentId content) const {
    return visit([=](const auto* values) -> Word { return values[to_word(content)]; });
  }

  /// Sets the rows from `first` on.
  void store(ContentId first, std::span<const Word> words);

  void persist(Archive& archive) { archive(bytes_); }

 private:
  Buffer<std::uint8_t> bytes_;
  std::size_t width_;
};

class Table {
 public:
  /// The strings of the defaults go into `values`.
  Table(const ir::RecordType& type, Pool& values);

  const Column& column(std::size_t field) const { return columns_[field]; }
  Column& column(std::size_t field) { return columns_[field]; }

  /// Makes room for so many more rows. Nothing else may use the table meanwhile.
  void reserve(std::size_t rows);

  /// The first makes room to intern so many more rows. The second frees all that interning needs,
  /// after which none can be. Nothing else may use the table meanwhile.
  void expect_interning(std::size_t rows) { distinct_.reserve(rows_ + rows); }
  void end_interning() { distinct_ = InternTable(); }

  /// Takes reserved rows and returns the first. Any thread may call it, and then fill them.
  ContentId allocate(std::size_t rows);

  /// Gives each of the filled rows from `first` on the content that stands for all equal to it.
  /// `hashes` are of their fields. Requires `expect_interning`. Any thread may call it.
  void intern(ContentId first, std::span<const Hash> hashes, std::span<ContentId> contents);

  bool same_fields(ContentId a, ContentId b) const;
  void swap_fields(ContentId a, ContentId b);

  void persist(Archive& archive);

 private:
  std::vector<Column> columns_;
  InternTable distinct_;
  std::atomic<std::uint32_t> rows_ = 0;
};

}  // namespace crosscheck::storage
