// A Clex pattern: a recipe for random numbers and strings. docs/generate.md defines the language.
#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "ir/source/source.h"

namespace crosscheck::ir::clex {

inline constexpr std::int64_t least_integer = std::numeric_limits<std::int64_t>::min();
inline constexpr std::int64_t most_integer = std::numeric_limits<std::int64_t>::max();

/// A literal, or the latest value of a capture.
struct Operand {
  std::int64_t literal = 0;
  std::uint64_t capture = 0;  ///< From 1; 0 for a literal.
  Span span{};
};

/// Includes both ends.
struct Interval {
  std::int64_t least = 0;
  std::int64_t most = 0;
};

enum class UnitKind : std::uint8_t { integer, floating, string, capture, group };

struct Unit {
  UnitKind kind = UnitKind::group;
  Span span;
  Operand low;   ///< Of a number, or of a string's length.
  Operand high;  ///< Likewise.
  Operand count{1};
  std::string characters;     ///< Of a string. One that is listed twice is twice as likely.
  std::uint64_t capture = 0;  ///< Its number, if it is one.
  std::vector<Unit> members;  ///< Of a group.

  // What holds for every seed.
  Interval range;                 ///< Holds `low` to `high`.
  Interval passes;                ///< Holds `count`.
  std::uint64_t least_bytes = 0;  ///< Of one pass, with one byte after each value.
};

struct Pattern {
  Source source;
  Unit root;  ///< A group that runs once.
  std::uint64_t capture_count = 0;
  std::vector<Diagnostic> warnings;

  Diagnostic error_at(Span span, std::string message, std::string help) const;

  // The faults that the checker finds where they are certain, and the generator where they are not.
  Diagnostic capture_without_value(const Operand& reference) const;
  Diagnostic empty_range(const Unit& unit, std::int64_t low, std::int64_t high) const;
  Diagnostic no_characters(const Unit& unit) const;
};

/// Parses and checks. Throws InputError.
Pattern compile(Source source);

/// Sizes stop at the largest number instead of wrapping.
constexpr std::uint64_t saturated_sum(std::uint64_t a, std::uint64_t b) {
  return a + b < a ? std::numeric_limits<std::uint64_t>::max() : a + b;
}

constexpr std::uint64_t saturated_product(std::uint64_t a, std::uint64_t b) {
  std::uint64_t product = 0;
  return __builtin_mul_overflow(a, b, &product) ? std::numeric_limits<std::uint64_t>::max()
                                                : product;
}

}  // namespace crosscheck::ir::clex
