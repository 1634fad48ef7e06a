// How a spreadsheet shows a number, as far as that changes what it says.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace crosscheck::storage::formats {

class CellFormat {
 public:
  CellFormat() = default;

  /// `code` is empty for one of the formats that are built in. One that is longer than any
  /// spreadsheet writes counts as the general format.
  CellFormat(unsigned id, std::string_view code);

  /// A date or time in the notation of ISO 8601, if the number is one.
  std::optional<std::string> date(double number, bool counts_from_1904) const;

  /// With the zeros and the fixed text of formats such as `0.00` and `"REQ-"000`.
  std::string shown(double number) const;

 private:
  enum class Kind : std::uint8_t { general, digits, date, time };

  Kind kind_ = Kind::general;
  std::string prefix_;
  std::string suffix_;
  int whole_digits_ = 0;
  int decimals_ = 0;
};

/// To the 15 digits that a spreadsheet keeps.
std::string general_number(double number);

}  // namespace crosscheck::storage::formats
