// Records as a file gives them, before any model says what they mean. A value is a view into the
// file's text, or into the batch's memory where it had to be unescaped; nothing is allocated for
// it. One thread fills a batch, and can clear it and use it again.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <boost/unordered/unordered_flat_map.hpp>

#include "ir/diagnostic.h"
#include "storage/corpus/region.h"
#include "storage/values/hash.h"
#include "storage/values/scratch.h"

namespace crosscheck::storage {

/// A position in a ColumnTable.
using ColumnId = std::uint32_t;

struct Datum {
  enum class Kind : std::uint8_t {
    null,
    cell,       // text that a person typed: it may be a list, or a number in any notation
    text,       // one string
    number,     // with a decimal point; `children` may hold it as a spreadsheet shows it
    reference,  // the key of a record in the same document
    list,
    map,  // its children have columns
  };

  Kind kind = Kind::null;
  bool is_boolean = false;  ///< The text is "true" or "false", and no string.

  /// Of a list or map that is cut into pieces: its number from 1. It has only its first children.
  std::uint16_t cut = 0;

  ColumnId column = 0;
  Range range{};            ///< See Sheet::point_at. A member of a map starts at its key.
  std::string_view text{};  ///< Valid UTF-8. Of a record: its key, if the format gives it one.
  std::span<Datum> children{};

  bool is(Kind other) const { return kind == other; }
  bool is_scalar() const { return !is(Kind::null) && !is(Kind::list) && !is(Kind::map); }
  bool is_empty() const { return text.empty() && children.empty(); }

  /// As a person sees it.
  std::string_view shown() const {
    return is(Kind::number) && !children.empty() ? children[0].text : text;
  }

  /// The first child in the column that is not empty, or null.
  const Datum* find(ColumnId wanted) const {
    for (const Datum& child : children) {
      if (child.column == wanted && !child.is_empty()) {
        return &child;
      }
    }
    return nullptr;
  }
};

struct Extent {
  std::size_t bytes;
  std::size_t depth;
};

/// Of the value and its texts, with all that is inside it.
Extent extent_of(const Datum& value);

struct DocumentColumn {
  std::string name;
  bool holds_links = false;  ///< The format says so.
  bool is_extra = false;     ///< The format adds it, so nobody is warned if no field takes it.
};

/// Numbers the names of columns and keys, in the order that they are added.
class ColumnTable {
 public:
  ColumnTable() = default;
  ColumnTable(ColumnTable&&) = default;
  ColumnTable& operator=(ColumnTable&&) = default;
  ~ColumnTable() = default;

  /// Finds or adds it.
  ColumnId add(std::string_view name);

  /// The same, and sets each flag that `column` has.
  ColumnId add(const DocumentColumn& column);

  std::optional<ColumnId> find(std::string_view name) const;
  const std::string& name_of(ColumnId column) const { return columns_[column].name; }

  DocumentColumn& operator[](ColumnId column) { return columns_[column]; }
  const DocumentColumn& operator[](ColumnId column) const { return columns_[column]; }
  ColumnId size() const { return static_cast<ColumnId>(columns_.size()); }

  void clear();

 private:
  std::deque<DocumentColumn> columns_;
  boost::unordered_flat_map<std::string_view, ColumnId, TextHash> ids_;
};

class Batch {
 public:
  /// Copies that last until the batch is cleared.
  std::string_view keep(std::string_view text);
  std::span<Datum> keep(std::span<const Datum> values);

  /// A copy with children of its own. Its texts stay where they are.
  Datum copy(const Datum& value);

  /// The same for a value of another batch, whose maps have the columns `theirs`. Its texts are
  /// copied too. The column of the value itself is left to the caller.
  Datum import(const Datum& value, const ColumnTable& theirs);

  void clear();

  std::vector<Datum> records;  ///< Maps.
  ColumnTable columns;
  std::vector<Diagnostic> warnings;
  std::size_t shared_bytes = 0;  ///< See Document::charge_shared.
  Scratch memory;
};

/// Some records, and the table of their columns.
struct Records {
  std::span<const Datum> all;
  const ColumnTable& columns;

  /// The columns that the records themselves have, in the order that they first occur.
  std::vector<DocumentColumn> used_columns() const;
};

}  // namespace crosscheck::storage
