// All the records of a project: as written, and as the contents that rules read.
//
// Loading fills it and updating changes it; in between, any thread may read it. Rows and contents
// are only ever added, so after an update the old ones still tell what was there before.
#pragma once

#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <vector>

#include "ir/core/type.h"
#include "ir/diagnostic.h"
#include "storage/corpus/projection.h"
#include "storage/corpus/region.h"
#include "storage/corpus/requirements.h"
#include "storage/corpus/stamp.h"
#include "storage/corpus/tape.h"
#include "storage/values/buffer.h"
#include "storage/values/pool.h"
#include "storage/values/table.h"

namespace crosscheck::storage {

/// An outermost record and the records nested in it make an entry: adjacent rows, and one stretch
/// of the tape. An entry is named by its first row, and is replaced as a whole.
struct Row {
  static constexpr std::uint32_t max_type = (1U << 30U) - 1;

  LabelId label;            ///< None for a nested record without an ID.
  std::uint32_t type : 30;  ///< Its index in the model.
  std::uint32_t is_nested : 1;
  std::uint32_t is_removed : 1;
  std::uint32_t cells;  ///< Where they start on the tape.
  std::uint32_t file;
  std::uint32_t section;  ///< See File::sections.
  Region region;
};

struct RowRange {
  std::uint32_t begin = 0;
  std::uint32_t end = 0;

  template <class Visit>
  void for_each(Visit visit) const {
    for (std::uint32_t row = begin; row < end; ++row) {
      visit(RowId{row});
    }
  }
};

/// A run of a file's records that is parsed as a whole, and only when it changes.
struct Piece {
  Digest digest{};  ///< Reader::digest_of; zero if it has none.
  Point start{};
  std::string memo{};
  std::vector<RowRange> rows{};  ///< In the order of their positions.

  void add_rows(RowRange more);
  void persist(Archive& archive) { archive(digest, start, memo, rows); }
};

struct File {
  std::string path;  ///< Empty once the file is gone.
  Stamp stamp{};
  Digest settings{};  ///< DataFile::settings.
  Digest digest{};    ///< Of its bytes.

  /// The sheets of a workbook, or the members of an archive. Other files name none.
  std::vector<std::string> sections{};
  std::vector<Piece> pieces{};

  void persist(Archive& archive) { archive(path, stamp, settings, digest, sections, pieces); }
};

struct Corpus {
  explicit Corpus(const ir::Model& of_model, Projection to_keep = {});

  /// Refers to another model that declares just the same.
  void rebind(const ir::Model& same_model);

  Row& row(RowId id) { return rows[static_cast<std::size_t>(id)]; }
  const Row& row(RowId id) const { return rows[static_cast<std::size_t>(id)]; }
  const ir::RecordType& type_of(RowId id) const { return *types[row(id).type]; }
  const Cell& field_cell(RowId id, std::size_t field) const {
    return tape[row(id).cells + 1 + field];
  }
  std::string_view sentence(RowId id) const {
    return projection.keeps_records_as_written ? tape::sentence(tape[row(id).cells], values) : "";
  }
  const std::string& path_of(RowId id) const { return files[row(id).file].path; }

  /// Empty unless its file has sections.
  std::string_view section_of(RowId id) const;

  /// An error at its line. The path names its section too, as in "a.xlsx[Brakes]".
  Diagnostic error_at(RowId id, std::string message, std::string help) const;

  /// The rows of the entry that holds this one.
  RowRange entry_of(RowId id) const;

  ContentId& content(RowId id) { return contents[static_cast<std::size_t>(id)]; }
  ContentId content(RowId id) const { return contents[static_cast<std::size_t>(id)]; }

  std::string_view text(LabelId label) const { return labels.bytes(static_cast<ValueId>(label)); }
  LabelId find_label(std::string_view text) const;

  /// The first record with the label, by path and then position: the one that links lead to.
  RowId owner(LabelId label) const { return RowId{labels.note(static_cast<ValueId>(label))}; }
  void set_owner(LabelId label, RowId id) {
    labels.note(static_cast<ValueId>(label)) = static_cast<std::uint32_t>(id);
  }
  bool is_owner(RowId id) const { return owner(row(id).label) == id; }

  /// Where a cell of `from` leads; none for a dangling link.
  RowId target(RowId from, Cell reference) const {
    return tape::is_nested(reference) ? tape::nested_row(from, reference)
                                      : owner(tape::linked_label(reference));
  }

  /// Calls `visit(field, cell)` for each link and nested record in the row's own fields.
  template <class Visit>
  void for_each_reference(RowId id, Visit visit) const {
    const std::vector<ir::Field>& fields = type_of(id).fields;
    const Cell* cells = &tape[row(id).cells] + 1;
    for (std::size_t i = 0; i < fields.size(); ++i) {
      if (fields[i].holds_records && cells[i] != 0) {
        tape::for_each_reference(*fields[i].type, cells[i], [&](Cell cell) { visit(i, cell); });
      }
    }
  }

  void persist(Archive& archive);

  const ir::Model* model = nullptr;
  std::vector<const ir::RecordType*> types;  ///< By index.
  Projection projection;
  std::deque<File> files;

  // As written.
  Buffer<Row> rows;  ///< Their order says nothing; see RowOrder.
  Buffer<Cell> tape;
  std::vector<Pages> outgrown_tapes;  ///< Views of sentences may point into them; see Transaction.
  Pool labels;
  std::vector<RowId> repeats;  ///< The records whose label an earlier one owns.

  // As rules read them.
  Pool values;
  std::deque<Table> tables;    ///< By type.
  Buffer<ContentId> contents;  ///< By row.
  Requirements requirements;
};

}  // namespace crosscheck::storage
