#include "ir/languages/rules/parse/numbers.h"

#include <charconv>

namespace crosscheck::ir::rules {

Word integer_value(TokenStream& tokens, Span span, std::string_view digits) {
  Word bits = 0;
  std::int64_t value = 0;
  const bool is_hex = digits.starts_with("0x");
  const auto [end, error] = is_hex ? std::from_chars(digits.begin() + 2, digits.end(), bits, 16)
                                   : std::from_chars(digits.begin(), digits.end(), value);
  if (error == std::errc::result_out_of_range) {
    tokens.fail(span, "this number does not fit in an integer's 64 bits",
                is_hex ? "give it at most 16 digits" : "write it as a float, with '.0' at its end");
  }
  if (error != std::errc() || end != digits.end()) {
    tokens.fail(span, "this is not an integer", "write its digits without anything between them");
  }
  return is_hex ? bits : from_integer(value);
}

Word float_value(TokenStream& tokens, const Token& token) {
  const bool is_hex = token.text.starts_with("0x");
  std::string digits(token.text.substr(is_hex ? 2 : 0));
  std::erase(digits, '_');

  double value = 0;
  const std::errc error =
      std::from_chars(digits.data(), digits.data() + digits.size(), value,
                      is_hex ? std::chars_format::hex : std::chars_format::general)
          .ec;
  if (error == std::errc::invalid_argument ||
      (is_hex && digits.find_first_of("pP") == std::string::npos)) {
    tokens.fail(token.span, "this is not a float", "write it like 2.5, 25e-1 or 0x1.4p1");
  }
  const std::size_t exponent = digits.find_first_of(is_hex ? "pP" : "eE");
  const bool is_tiny = exponent != std::string::npos
                           ? digits[exponent + 1] == '-'
                           : digits.find_first_not_of('0') == digits.find('.');
  if (error != std::errc() && !is_tiny) {
    tokens.fail(token.span, "this number is too large for a float", "stay below 1.79e308");
  }
  return from_float(value);
}

}  // namespace crosscheck::ir::rules
