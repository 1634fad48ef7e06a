// The first half of an update: brings the rows, and the owners of labels, in line with the files.
//
// An entry of a changed file that is written just as before keeps its rows, even if it has moved to
// another of the changed files. Any other is removed, or added.
#pragma once

#include <map>
#include <vector>

#include "storage/corpus.h"
#include "storage/load/draft.h"
#include "storage/update/file_changes.h"

namespace crosscheck::storage {

struct ParsedFile {
  FileFacts facts;
  std::vector<Row> rows;
  std::vector<Cell> tape;
};

/// One for each of `files`. Apart from its pools, the corpus stays as it is. Throws InputError.
std::vector<ParsedFile> parse_files(Corpus& corpus, std::span<const DataFile> files,
                                    std::vector<Diagnostic>& warnings);

struct Rewritten {
  std::vector<RowRange> added;  ///< Entries.
  std::vector<RowRange> removed;

  /// The labels that these entries have or had, and others whose owner changed; each with its
  /// former owner, if any.
  std::map<LabelId, RowId> former_owners;
};

/// `parsed` holds the files of `changes.to_parse`.
Rewritten rewrite(Corpus& corpus, const FileChanges& changes, std::span<const ParsedFile> parsed);

}  // namespace crosscheck::storage
