// Turns the rows of a CSV file or a worksheet into records: finds the header below any title, and
// passes over empty rows and repeats of the header.
#pragma once

#include <span>
#include <vector>

#include "ir/text/source.h"
#include "storage/formats/formats.h"

namespace crosscheck::storage::formats {

/// A row is a Datum whose children are its cells that are not empty, each with its index for a
/// column.
using Grid = std::vector<Datum>;

/// Only so many rows that are not empty are looked at to find the header.
inline constexpr std::size_t rows_sampled = 60;

struct Header {
  std::size_t row = 0;     ///< In the grid.
  std::size_t known = 0;   ///< 2 for each usual or wanted name in it, 1 for a part of one.
  bool is_absent = false;  ///< Then `row` is the first record.

  /// From this score on, a row is a header wherever it stands.
  static constexpr std::size_t convincing = 3;
};

/// `line` is the header's, or 0 if it is to be found. The grid is not empty.
Header find_header(const Grid& grid, std::span<const std::string> wanted, std::size_t line);

/// Throws InputError.
Grid split_csv(const ir::SourceView& source, char separator);

/// Throws InputError.
void fill_sheet(Grid grid, const Header& header, Sheet& sheet, Document& document);

}  // namespace crosscheck::storage::formats
