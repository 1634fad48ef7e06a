// The cells of a worksheet, and the texts and number formats that a workbook's cells share.
#pragma once

#include <vector>

#include "storage/readers/document.h"
#include "storage/readers/tables/cell_format.h"
#include "storage/readers/xml/xml_lists.h"

namespace crosscheck::storage::formats {

inline constexpr const char* damaged_workbook_help = "the file seems damaged; save it again";

/// Any threads may call the const members at once.
class CellReader {
 public:
  CellReader(const Document& document, bool counts_from_1904)
      : document_(document), counts_from_1904_(counts_from_1904) {}

  /// Each takes the decoded text of its part. They throw as XmlLists does.
  void read_strings(const std::string& path, std::string_view text, Cutting cutting);
  void read_styles(const std::string& path, std::string_view text);

  /// Adds the rows in `list` to the batch's records, in the form that grid.h describes. Unless
  /// `is_first`, the first of them must state its number. Throws InputError or NeedsWholeFile.
  void read_rows(const Sheet& sheet, XmlNode list, bool is_first, Batch& batch) const;

 private:
  void read_cell(const Sheet& sheet, XmlNode written, Datum& cell, Batch& batch) const;
  void read_number(double number, std::size_t style, Datum& cell, Batch& batch) const;

  const Document& document_;
  bool counts_from_1904_;
  std::vector<std::string_view> strings_;
  std::vector<PaddedText> string_memory_;
  std::vector<CellFormat> formats_;  // by style
};

}  // namespace crosscheck::storage::formats
