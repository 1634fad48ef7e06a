// Every value is one 64-bit word, which its static type gives a meaning:
//
//   boolean     0 or 1
//   integer     two's complement
//   float       the bits of a finite double, never of -0.0
//   string, list, set, map, record, any
//               the number that storage gave to its content
//
// So two values of one type are equal exactly if their words are. The word 0 is valid in every
// type: false, 0, 0.0, "", empty, null.
#pragma once

#include <bit>
#include <cstdint>

namespace crosscheck::ir {

using Word = std::uint64_t;

constexpr Word from_bool(bool value) {
  return value ? 1 : 0;
}

constexpr Word from_integer(std::int64_t value) {
  return static_cast<Word>(value);
}

constexpr Word from_float(double value) {
  return value == 0 ? 0 : std::bit_cast<Word>(value);
}

constexpr std::int64_t as_integer(Word word) {
  return static_cast<std::int64_t>(word);
}

constexpr double as_float(Word word) {
  return std::bit_cast<double>(word);
}

}  // namespace crosscheck::ir
