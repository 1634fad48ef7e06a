// The first half of an update: brings the rows, and the owners of labels, in line with the files.
//
// A piece that was not parsed again keeps its rows, and their places move with it. Of the other
// pieces, an entry that is written just as before keeps its rows too, even if it has moved to
// another of the changed files. Any other entry is removed, or added.
#pragma once

#include <map>
#include <stop_token>
#include <vector>

#include "storage/corpus/transaction.h"
#include "storage/load/read_files.h"
#include "storage/update/file_changes.h"

namespace crosscheck::storage {

struct ParsedFiles {
  std::vector<ReadFile> files;  ///< One for each of FileChanges::to_parse.
  Buffer<Row> rows;             ///< Of the pieces that were parsed.
  Buffer<Cell> tape;
};

/// Apart from its pools, the corpus stays as it is. Throws InputError and Cancelled.
ParsedFiles parse_files(Corpus& corpus, const FileChanges& changes,
                        std::vector<Diagnostic>& warnings, const std::stop_token& stop = {});

struct Rewritten {
  std::vector<RowRange> added;  ///< Entries.
  std::vector<RowRange> removed;

  /// The labels that these entries have or had, and others whose owner changed; each with its
  /// former owner, if any.
  std::map<LabelId, RowId> former_owners;
};

Rewritten rewrite(Transaction& transaction, const FileChanges& changes, ParsedFiles parsed);

}  // namespace crosscheck::storage
