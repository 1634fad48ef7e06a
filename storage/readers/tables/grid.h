// Turns the rows of a CSV file or a worksheet into records: finds the header below any title, and
// passes over repeats of the header.
//
// A row is a Datum whose children are its cells that are not empty, each with its index for a
// column. Rows without such cells are never made.
#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Only so many rows are looked at to find the header.
inline constexpr std::size_t rows_sampled = 60;

struct Header {
  std::size_t row = 0;     ///< Among the rows.
  std::size_t known = 0;   ///< 2 for each usual or wanted name in it, 1 for a part of one.
  bool is_absent = false;  ///< Then `row` is the first record.

  /// From this score on, a row is a header wherever it stands.
  static constexpr std::size_t convincing = 3;

  std::size_t first_record() const { return row + (is_absent ? 0 : 1); }
};

/// Whether a table's first rows are all that `find_header` needs. `line` is as there.
bool is_enough_for_header(std::span<const Datum> rows, const Sheet& sheet, std::size_t line);

/// `line` is the header's, or 0 if it is to be found. There is at least one row.
Header find_header(std::span<const Datum> rows, const Sheet& sheet,
                   std::span<const std::string> wanted, std::size_t line);

/// Names the cells of one sheet's rows. Any threads may use it at once.
class TableColumns {
 public:
  /// Fills in the sheet's header, and adds it to the document's layout. Throws InputError.
  TableColumns(std::span<const Datum> first_rows, const Header& header, Sheet& sheet,
               Document& document);

  /// Turns the batch's rows, which lie below the header, into records. Throws InputError.
  void make_records(Batch& batch) const;

 private:
  void refuse_huge_row(const Datum& row) const;
  bool repeats_header(const Datum& row) const;

  const Sheet& sheet_;
  const Document& document_;
  std::vector<std::string> header_texts_;
  std::map<ColumnId, std::string> names_;  // by index
};

}  // namespace crosscheck::storage::formats
