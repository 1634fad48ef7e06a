// Interns runs of bytes: strings, and the words of collections.
//
// Equal runs that are interned get the same number, and the empty run gets 0. Which number depends
// on the timing of threads, so nothing that is printed may depend on it.
//
// Any threads may intern at the same time. Interning can move the entries, so while it goes on a
// reader must hold a pin; once it is over, all can read freely.
#pragma once

#include <atomic>
#include <cstdint>
#include <mutex>
#include <optional>
#include <shared_mutex>
#include <span>
#include <string_view>
#include <vector>

#include "ir/core/word.h"
#include "storage/values/buffer.h"
#include "storage/values/intern_table.h"

namespace crosscheck::storage {

using ir::Word;

enum class ValueId : std::uint32_t { empty };

constexpr Word to_word(ValueId id) {
  return static_cast<Word>(id);
}

inline std::string_view bytes_of(std::span<const Word> words) {
  return {reinterpret_cast<const char*>(words.data()), words.size_bytes()};
}

/// For bytes that came from words, and are aligned like them.
inline std::span<const Word> words_of(std::string_view bytes) {
  return {reinterpret_cast<const Word*>(bytes.data()), bytes.size() / sizeof(Word)};
}

class Pool {
 public:
  Pool() : units_(1) {}

  /// About how many entries it has.
  std::size_t size() const { return promised_entries_; }

  /// Makes room ahead, which spares stopping all threads to grow again and again.
  void expect(std::size_t entries) {
    InternTable::Slots slots = InternTable::slots_for(entries);
    const std::scoped_lock alone(growth_);
    table_.move_to(std::move(slots));
  }

  /// A batch hides the cache misses of its look-ups behind each other.
  void intern(std::span<const std::string_view> runs, std::span<ValueId> ids);
  ValueId intern(std::string_view run);

  /// Stores runs without interning them, which spares hashing them and looking them up. Each gets a
  /// number of its own, which `find` never gives, and `copy_note` as its note. None may be empty.
  void copy(std::span<const std::string_view> runs, std::span<ValueId> ids);
  static constexpr std::uint32_t copy_note = 1;

  std::optional<ValueId> find(std::string_view run, Hash hash) const;

  std::string_view bytes(ValueId id) const {
    const Header* header = &units_[static_cast<std::size_t>(id)];
    return {reinterpret_cast<const char*>(header + 1), header->size};
  }

  void prefetch(ValueId id, std::size_t cache_lines = 1) const {
    constexpr std::size_t line_units = 64 / sizeof(Header);
    for (std::size_t line = 0; line < cache_lines; ++line) {
      __builtin_prefetch(units_.data() + static_cast<std::size_t>(id) + line * line_units);
    }
  }

  /// Each entry has room for a number of its owner's, which starts as 0.
  std::uint32_t& note(ValueId id) { return units_[static_cast<std::size_t>(id)].note; }
  std::uint32_t note(ValueId id) const { return units_[static_cast<std::size_t>(id)].note; }

  std::shared_lock<std::shared_mutex> pin() const { return std::shared_lock(growth_); }

  /// From the first call until the second, the pool keeps the memory that it outgrows, so that
  /// earlier views of its entries stay valid.
  void keep_outgrown_memory() { keeps_outgrown_memory_ = true; }
  void free_outgrown_memory() {
    keeps_outgrown_memory_ = false;
    outgrown_.clear();
  }

  void persist(Archive& archive) {
    archive(table_, used_units_, promised_units_, promised_entries_);
    units_.persist(archive, used_units_);
  }

 private:
  /// An entry is a header and then its bytes, padded to whole headers. Its number is its position.
  struct alignas(Word) Header {
    std::uint32_t size;
    std::uint32_t note;
  };

  class Writer;

  static std::size_t units_for(std::string_view run) {
    return 1 + (run.size() + 7) / sizeof(Header);
  }

  /// Returns a pin under which so many more entries and units will fit.
  std::shared_lock<std::shared_mutex> make_room(std::size_t entries, std::size_t units);

  /// Requires: `growth_` is locked.
  void grow_to(std::size_t units);

  Buffer<Header> units_;
  std::vector<Pages> outgrown_;
  bool keeps_outgrown_memory_ = false;
  InternTable table_;
  std::atomic<std::size_t> used_units_ = 1;

  // What is in use, and the most that the batches under way can add.
  std::atomic<std::size_t> promised_units_ = 1;
  std::atomic<std::size_t> promised_entries_ = 0;
  mutable std::shared_mutex growth_;
};

}  // namespace crosscheck::storage
