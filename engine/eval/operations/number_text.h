// The number that a string of the data spells, for the operations that convert one.
#pragma once

#include <charconv>
#include <cmath>
#include <optional>
#include <string_view>

namespace crosscheck::engine {

/// Of all of the text, which may start with a sign. There is no infinity and no NaN.
template <class Number>
std::optional<Number> number_in(std::string_view text) {
  text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() && std::isfinite(number) ? std::optional(number)
                                                                            : std::nullopt;
}

}  // namespace crosscheck::engine
