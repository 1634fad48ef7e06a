// Makes an update of a corpus undoable, at the cost of what the update changes.
//
// An update mostly appends, and what it appends stays after a rollback, unused: its rows count as
// removed, and its requirements as not existing. Whatever it overwrites goes through this class,
// which keeps the old value.
#pragma once

#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "storage/corpus/corpus.h"

namespace crosscheck::storage {

/// One thread uses a transaction, and nothing else reads the corpus when it begins or ends.
class Transaction {
 public:
  explicit Transaction(Corpus& to_change);

  /// Rolls back, unless the transaction was committed. Views of the corpus's labels, sentences and
  /// paths from before it are then still valid.
  ~Transaction();

  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;

  void commit() noexcept;

  /// This row and those after it were appended during the transaction.
  RowId first_new_row() const { return static_cast<RowId>(row_count_); }

  // Each of these keeps the old value, and returns the one to change.
  Row& change_row(RowId row);
  File& change_file(std::size_t file);

  /// Moves the places of these rows, as the text that starts at `from` now starts at `to`.
  void move_rows(RowRange rows, Point from, Point to);

  /// Must precede appending so many cells to the tape, which would otherwise move it.
  void reserve_cells(std::size_t count);

  void set_owner(LabelId label, RowId row);

  /// With the null content, the requirement no longer exists.
  void set_requirement(RecordId record, ContentId content);

  /// Must precede a change to the row's content.
  void keep_content_of(RowId row);

  void swap_fields(std::size_t type, ContentId a, ContentId b);

  /// An update may append to it, and change its `repeats` and its model, without further notice.
  Corpus& corpus;

 private:
  struct Move {
    RowRange rows;
    Point from;
    Point to;
  };

  struct Swap {
    std::size_t type;
    ContentId a;
    ContentId b;
  };

  void roll_back() noexcept;

  bool is_committed_ = false;

  // As they were.
  const ir::Model* model_;
  std::size_t row_count_;
  std::size_t file_count_;
  std::vector<RowId> repeats_;
  std::map<std::size_t, File> files_;

  // Each in the order of the changes.
  std::vector<std::pair<RowId, Row>> rows_;
  std::vector<Move> moves_;
  std::vector<std::pair<LabelId, RowId>> owners_;
  std::vector<std::pair<RecordId, ContentId>> requirements_;
  std::vector<std::pair<RowId, ContentId>> contents_;
  std::vector<Swap> swaps_;
};

}  // namespace crosscheck::storage
