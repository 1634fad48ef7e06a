// All the records of a run: as written, and as the contents that rules read.
//
// The loader fills it. After that any thread may read it.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "ir/type.h"
#include "storage/tape.h"
#include "storage/values/buffer.h"
#include "storage/values/pool.h"
#include "storage/values/table.h"

namespace crosscheck::storage {

/// A requirement that rules see. They are numbered in the bytewise order of their labels, so those
/// of one type are adjacent, and tuples of them sort as findings do.
enum class RecordId : std::uint32_t {};

struct RecordRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  std::size_t size() const { return end - begin; }
};

struct Row {
  LabelId label;        ///< None for a nested record without an ID.
  std::uint32_t type;   ///< Its index in the model.
  std::uint32_t cells;  ///< Where they start on the tape.
  std::uint32_t file;
  std::uint32_t line;
};

struct Corpus {
  explicit Corpus(const ir::Model& of_model);

  const Row& row(RowId id) const { return rows[static_cast<std::size_t>(id)]; }
  const ir::RecordType& type_of(RowId id) const { return *types[row(id).type]; }
  const Cell& field_cell(RowId id, std::size_t field) const {
    return tape[row(id).cells + 1 + field];
  }
  std::string_view sentence(RowId id) const { return tape::sentence(tape[row(id).cells]); }

  ContentId& content(RowId id) { return contents[static_cast<std::size_t>(id)]; }
  ContentId content(RowId id) const { return contents[static_cast<std::size_t>(id)]; }

  std::string_view text(LabelId label) const { return labels.bytes(static_cast<ValueId>(label)); }

  /// The first record with the label, by path and then position: the one that links lead to.
  RowId owner(LabelId label) const { return RowId{labels.note(static_cast<ValueId>(label))}; }

  /// Where a cell of `from` leads; none for a dangling link.
  RowId target(RowId from, Cell reference) const {
    return tape::is_nested(reference) ? tape::nested_row(from, reference)
                                      : owner(tape::linked_label(reference));
  }

  /// Calls `visit(field, cell)` for each link and nested record in the row's own fields.
  template <class Visit>
  void for_each_reference(RowId id, Visit visit) const {
    const std::vector<ir::Field>& fields = type_of(id).fields;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      tape::for_each_reference(*fields[i].type, field_cell(id, i),
                               [&](Cell cell) { visit(i, cell); });
    }
  }

  RowId row_of(RecordId record) const { return requirement_rows[static_cast<std::size_t>(record)]; }
  ContentId content(RecordId record) const {
    return requirement_contents[static_cast<std::size_t>(record)];
  }

  const ir::Model& model;
  std::vector<const ir::RecordType*> types;  ///< By index.
  std::vector<std::string> files;

  // As written.
  Buffer<Row> rows;
  Buffer<Cell> tape;
  Pool labels;
  Buffer<RowId> repeats;  ///< The records whose label an earlier one owns.

  // As rules read them.
  Pool values;
  std::deque<Table> tables;    ///< By type.
  Buffer<ContentId> contents;  ///< By row.

  // The requirements, by RecordId.
  Buffer<RowId> requirement_rows;
  Buffer<ContentId> requirement_contents;
  std::vector<RecordRange> requirements_of_type;
};

/// The part of a label after "TYPE@".
inline std::string_view id_in(std::string_view label) {
  return label.substr(label.find('@') + 1);
}

}  // namespace crosscheck::storage
