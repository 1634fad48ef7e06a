// Splits CSV text into rows and cells, as spreadsheets and people write it. The text must be padded
// as a FileText is.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "storage/readers/batch.h"
#include "storage/readers/text/cutting.h"
#include "storage/readers/text/line_index.h"
#include "storage/values/buffer.h"

namespace crosscheck::storage::formats {

struct CsvText {
  std::string_view path;
  const LineIndex& lines;
  char separator;
};

class CsvSplitter {
 public:
  /// `rows` starts at a row. They go to the batch's records, in the form that grid.h describes.
  CsvSplitter(const CsvText& csv, Range rows, Batch& batch);

  bool is_done() const { return at_ >= end_ || problem; }

  /// Returns how many cells the row has, with the empty ones.
  std::size_t split_row();

  /// Throws InputError.
  void split_all();

  /// Where the next row starts.
  std::size_t offset() const { return std::min(at_, end_); }

  std::optional<Diagnostic> problem;  ///< It has stopped at this.

 private:
  char peek() const { return at_ < end_ ? text_[at_] : '\n'; }
  bool is_at_cell_end() const {
    return peek() == csv_.separator || peek() == '\n' || peek() == '\r';
  }
  void skip_spaces();
  std::string_view cell();
  std::string_view plain(std::size_t begin);
  std::string_view quoted();
  std::string_view unquote(std::string_view written);

  CsvText csv_;
  std::string_view text_;
  std::size_t at_;
  std::size_t end_;
  Batch& batch_;
  std::vector<Datum> cells_;
};

/// Where the rows within `rows` start, found on all threads and without splitting them. It agrees
/// with CsvSplitter up to the first problem.
Buffer<std::size_t> find_row_starts(const CsvText& csv, Range rows, Cutting cutting);

}  // namespace crosscheck::storage::formats
