#include "storage/readers/tables/cell_format.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

namespace crosscheck::storage::formats {
namespace {

std::string_view built_in_code(unsigned id) {
  if ((id >= 14 && id <= 17) || id == 22 || (id >= 27 && id <= 36) || (id >= 50 && id <= 58)) {
    return "y";
  }
  if ((id >= 18 && id <= 21) || (id >= 45 && id <= 47)) {
    return "s";
  }
  return id == 2 ? "0.00" : "";
}

std::string time_of_day(std::int64_t seconds) {
  return fmt::format("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
}

}  // namespace

CellFormat::CellFormat(unsigned id, std::string_view code) {
  constexpr std::size_t longest_code = 1000;  // Excel's own end at 255 characters
  if (code.size() > longest_code) {
    return;
  }
  code = code.empty() ? built_in_code(id) : code;

  // What is left without quoted text, escaped characters, colours and locales.
  std::string symbols;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    std::string& fixed = symbols.empty() ? prefix_ : suffix_;
    const std::size_t close = std::min(code.find(code[at] == '[' ? ']' : '"', at + 1), code.size());
    if (code[at] == '"') {
      fixed += code.substr(at + 1, close - at - 1);
      at = close;
    } else if (code[at] == '[') {
      at = close;
    } else if (code[at] == '\\' && at + 1 < code.size() && code[at + 1] > 0) {
      fixed += code[++at];
    } else if (code[at] == '-' && symbols.empty()) {
      fixed += '-';
    } else {
      symbols += suffix_.empty() || code[at] != '0' ? code[at] : '#';
    }
  }

  const std::size_t point = std::min(symbols.find('.'), symbols.size());
  if (symbols.find_first_of("yYdD") != std::string::npos ||
      symbols.find("mmm") != std::string::npos) {
    kind_ = Kind::date;
  } else if (symbols.find_first_of("hHsS") != std::string::npos) {
    kind_ = Kind::time;
  } else if (point > 0 && symbols.size() < 40 &&
             symbols.find_first_not_of("0.") == std::string::npos) {
    kind_ = Kind::digits;
    whole_digits_ = static_cast<int>(point);
    decimals_ = static_cast<int>(std::ranges::count(symbols, '0')) - whole_digits_;
  }
}

std::optional<std::string> CellFormat::date(double number, bool counts_from_1904) const {
  using namespace std::chrono;
  constexpr double year_10000 = 2'958'466;
  if ((kind_ != Kind::date && kind_ != Kind::time) || number < 0 || number >= year_10000) {
    return std::nullopt;
  }
  constexpr std::int64_t seconds_per_day = 86'400;
  const std::int64_t total = std::llround(number * seconds_per_day);
  if (kind_ == Kind::time) {
    return time_of_day(total);
  }

  // The count from 1900 has a 29 February that never was.
  const days serial{total / seconds_per_day};
  const sys_days epoch = counts_from_1904 ? sys_days(1904y / 1 / 1)
                                          : sys_days(1899y / 12 / (serial.count() < 60 ? 31 : 30));
  const year_month_day day(epoch + serial);
  return fmt::format(
      "{:04}-{:02}-{:02}{}", static_cast<int>(day.year()), static_cast<unsigned>(day.month()),
      static_cast<unsigned>(day.day()),
      total % seconds_per_day == 0 ? "" : 'T' + time_of_day(total % seconds_per_day));
}

std::string CellFormat::shown(double number) const {
  if (kind_ != Kind::digits) {
    return general_number(number);
  }
  const std::string digits = fmt::format(
      "{:0{}.{}f}", number, whole_digits_ + decimals_ + (decimals_ > 0 ? 1 : 0), decimals_);
  // A format that rounds would make two numbers one.
  return general_number(std::strtod(digits.c_str(), nullptr)) == general_number(number)
             ? prefix_ + digits + suffix_
             : general_number(number);
}

std::string general_number(double number) {
  return number == std::trunc(number) && std::abs(number) < 1e18 ? fmt::format("{:.0f}", number)
                                                                 : fmt::format("{:.15g}", number);
}

}  // namespace crosscheck::storage::formats
