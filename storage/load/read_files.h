// The one way from files to rows: reads the pieces of all files on all threads, and of a file that
// was read before only those pieces that have changed.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <stop_token>
#include <vector>

#include "storage/corpus/corpus.h"
#include "storage/corpus/row_appender.h"
#include "storage/load/find_files.h"

namespace crosscheck::storage {

struct ReadFile {
  /// The rows of a piece that was parsed are those of the appender.
  File file;

  /// For each piece that was not parsed, the piece of the earlier version that has its rows.
  std::vector<std::optional<std::size_t>> kept;
};

/// How a caller follows the reading, and stops it.
struct ReadControl {
  std::function<void(std::size_t files)> on_file{};  ///< Is told how many files are read.
  std::stop_token stop{};
};

struct ReadRequest {
  std::span<const DataFile> files;

  /// For each file, the version of it that was read last, or null. Empty if there are none.
  std::span<const File* const> earlier{};

  ReadControl control{};
};

/// Adds strings and labels to the corpus's pools, and rows to `rows`, among them some that no piece
/// has. Throws an InputError with the first errors, which are the same for any number of threads;
/// or Cancelled, or what `on_file` throws.
std::vector<ReadFile> read_files(const ReadRequest& request, Corpus& corpus, RowAppender& rows,
                                 std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
