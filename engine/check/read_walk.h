// Walks the data along the paths of fields that a rule reads (ir/passes/reads.h).
//
// The tracker does so to find what a rule can tell from before, a diff to name the edits behind a
// finding, and a waiver to digest what it was given for. All three step from a value to its parts
// through this class, so they agree on what a rule reads.
#pragma once

#include <cstddef>
#include <tuple>

#include "ir/passes/reads.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

/// What a rule reads of one value: the parts that the node names, or the whole value.
struct Reading {
  const ir::ReadNode* node = nullptr;
  bool is_whole = false;

  bool operator<(const Reading& other) const {
    return std::tie(node, is_whole) < std::tie(other.node, other.is_whole);
  }

  bool reads_anything() const { return node != nullptr || is_whole; }
  bool is_compared() const { return is_whole || (node != nullptr && node->is_compared); }
};

/// A value as it was written, where a link is still a label.
struct TapeValue {
  storage::RowId row;                   ///< The record that holds the cell.
  const storage::Cell* cell = nullptr;  ///< Null for that record itself.
};

/// A value, and what a rule reads of it. `Stored` is an ir::Word of the tables, or a TapeValue.
template <class Stored>
struct ReadValue {
  const ir::Type* type;
  Reading reading;
  Stored stored;
};

using ReadWord = ReadValue<ir::Word>;

/// The parts of a record are its fields. Those of a collection are its members, and then for a map
/// their values. Requires of each value: it is a collection or a record, and on the tape no link.
class ReadWalk {
 public:
  explicit ReadWalk(const storage::Corpus& corpus) : corpus_(corpus) {}

  template <class Stored>
  ReadValue<Stored> part(const ReadValue<Stored>& whole, std::size_t index) const {
    const ir::Type& type = *whole.type;
    const ir::Type* part_type = type.member;
    std::size_t branch = 0;  // among the parts of the node
    if (type.record != nullptr) {
      part_type = type.record->fields[index].type;
      branch = index;
    } else if (type.mapped != nullptr && index >= count_members(type, whole.stored)) {
      part_type = type.mapped;
      branch = 1;
    }

    // Comparing a value reads all its parts, but comparing a record with an `id` field reads none.
    const Reading& reading = whole.reading;
    const bool has_identity = type.record != nullptr && type.record->id_field;
    return {part_type,
            {reading.node != nullptr ? reading.node->parts[branch] : nullptr,
             reading.is_compared() && !has_identity},
            stored_part(type, whole.stored, index)};
  }

  /// Calls `visit(index, part)` for each part of which the rule reads anything.
  template <class Stored, class Visit>
  void for_each_read_part(const ReadValue<Stored>& whole, Visit visit) const {
    const ir::Type& type = *whole.type;
    const std::size_t count = type.record != nullptr ? type.record->fields.size()
                                                     : count_members(type, whole.stored) *
                                                           (type.mapped != nullptr ? 2 : 1);
    for (std::size_t index = 0; index < count; ++index) {
      if (const ReadValue<Stored> each = part(whole, index); each.reading.reads_anything()) {
        visit(index, each);
      }
    }
  }

  std::size_t count_members(const ir::Type& collection, ir::Word word) const;
  static std::size_t count_members(const ir::Type& collection, TapeValue value);

 private:
  ir::Word stored_part(const ir::Type& type, ir::Word word, std::size_t index) const;
  TapeValue stored_part(const ir::Type& type, TapeValue value, std::size_t index) const;

  const storage::Corpus& corpus_;
};

}  // namespace crosscheck::engine
