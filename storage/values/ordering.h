// Values as unsigned numbers that sort as the values do.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "ir/core/word.h"

namespace crosscheck::storage {

inline constexpr std::uint64_t sign_bit = std::uint64_t{1} << 63U;

constexpr std::uint64_t ordered_integer(ir::Word word) {
  return word ^ sign_bit;
}

constexpr std::uint64_t ordered_float(ir::Word word) {
  return (word & sign_bit) != 0 ? ~word : word | sign_bit;
}

/// The first eight bytes. Strings that differ only later get the same number.
constexpr std::uint64_t ordered_prefix(std::string_view text) {
  std::uint64_t prefix = 0;
  for (std::size_t i = 0; i < std::min(text.size(), sizeof prefix); ++i) {
    prefix |= std::uint64_t{static_cast<unsigned char>(text[i])} << (56 - 8 * i);
  }
  return prefix;
}

}  // namespace crosscheck::storage
