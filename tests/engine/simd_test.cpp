// Integer arithmetic by way of doubles, against exact arithmetic.

#include "engine/eval/kernels/simd.h"

#include <cstdint>
#include <limits>
#include <optional>
#include <random>
#include <vector>

#include <gtest/gtest.h>

namespace crosscheck::tests {
namespace {

using ir::Op;
using Limits = std::numeric_limits<std::int64_t>;

std::optional<std::int64_t> exactly(Op op, std::int64_t a, std::int64_t b) {
  std::int64_t result = 0;
  switch (op) {
    case Op::add:
      return __builtin_add_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Op::subtract:
      return __builtin_sub_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    case Op::multiply:
      return __builtin_mul_overflow(a, b, &result) ? std::nullopt : std::optional(result);
    default:
      if (b == 0 || (a == Limits::min() && b == -1)) {
        return std::nullopt;
      }
      return op == Op::divide ? a / b : a % b;
  }
}

std::vector<std::int64_t> numbers_at_edges() {
  std::vector<std::int64_t> numbers{Limits::min(), Limits::max()};
  std::mt19937_64 random(1);
  for (const unsigned bits : {0U, 2U, 20U, 25U, 26U, 31U, 49U, 50U, 51U, 52U, 53U, 62U}) {
    const std::int64_t power = std::int64_t{1} << bits;
    for (const std::int64_t number :
         {power - 1, power, power + 1, static_cast<std::int64_t>(random() % power)}) {
      numbers.insert(numbers.end(), {number, -number});
    }
  }
  return numbers;
}

TEST(SmallArithmetic, IsExactOrDeclines) {
  constexpr std::size_t count = 19;  // whole vectors, and a rest
  constexpr std::int64_t small = std::int64_t{1} << 51U;
  const auto is_small = [](std::int64_t number) { return -small < number && number < small; };
  const std::vector<std::int64_t> numbers = numbers_at_edges();

  for (const Op op : {Op::add, Op::subtract, Op::multiply, Op::divide, Op::remainder}) {
    for (const std::int64_t a : numbers) {
      for (const std::int64_t b : numbers) {
        const std::vector left(count, ir::from_integer(a));
        const std::vector right(count, ir::from_integer(b));
        std::vector<ir::Word> results(count);
        const std::optional<std::int64_t> exact = exactly(op, a, b);
        if (engine::simd::small_arithmetic(op, left.data(), right.data(), results.data(), count)) {
          ASSERT_TRUE(exact && results == std::vector(count, ir::from_integer(*exact)))
              << a << ", " << b;
        } else {
          ASSERT_FALSE(exact && is_small(a) && is_small(b) && is_small(*exact)) << a << ", " << b;
        }
      }
    }
  }
}

}  // namespace
}  // namespace crosscheck::tests
