// Checked arithmetic, defined once for the evaluator and for constant folding.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "ir/core/expr.h"
#include "ir/core/fault.h"

namespace crosscheck::ir {

/// A value, or a fault and the word 0.
struct Outcome {
  Word word = 0;
  FaultKind fault = FaultKind::none;
};

constexpr Outcome failure(FaultKind kind) {
  return {0, kind};
}

inline constexpr Outcome wrong_type = failure(FaultKind::wrong_type);

/// To the left, or by a negative count to the right, keeping the sign.
constexpr std::int64_t shifted(std::int64_t value, std::int64_t count) {
  if (count < 0) {
    return value >> (count > -63 ? -count : 63);
  }
  return count < 64 ? as_integer(from_integer(value) << count) : 0;
}

/// `op` is one of the binary operations from add to shift_right.
inline Outcome integer_arithmetic(Op op, std::int64_t a, std::int64_t b) {
  if ((op == Op::divide || op == Op::remainder) && b == 0) {
    return failure(FaultKind::division_by_zero);
  }

  std::int64_t result = 0;
  bool overflow = false;
  switch (op) {
    case Op::add:
      overflow = __builtin_add_overflow(a, b, &result);
      break;
    case Op::subtract:
      overflow = __builtin_sub_overflow(a, b, &result);
      break;
    case Op::multiply:
      overflow = __builtin_mul_overflow(a, b, &result);
      break;
    case Op::divide:
      overflow = a == std::numeric_limits<std::int64_t>::min() && b == -1;
      result = overflow ? 0 : a / b;
      break;
    case Op::remainder:
      result = b == -1 ? 0 : a % b;
      break;
    case Op::bit_and:
      return {from_integer(a & b)};
    case Op::bit_or:
      return {from_integer(a | b)};
    case Op::bit_xor:
      return {from_integer(a ^ b)};
    case Op::shift_left:
      return {from_integer(shifted(a, b))};
    case Op::shift_right:
      return {from_integer(shifted(a, -std::max<std::int64_t>(b, -64)))};
    default:
      result = op == Op::minimum ? std::min(a, b) : std::max(a, b);
  }
  return overflow ? failure(FaultKind::overflow) : Outcome{from_integer(result)};
}

inline Outcome float_arithmetic(Op op, double a, double b) {
  if ((op == Op::divide || op == Op::remainder) && b == 0) {
    return failure(FaultKind::division_by_zero);
  }

  double result = 0;
  switch (op) {
    case Op::add:
      result = a + b;
      break;
    case Op::subtract:
      result = a - b;
      break;
    case Op::multiply:
      result = a * b;
      break;
    case Op::divide:
      result = a / b;
      break;
    case Op::remainder:
      result = std::fmod(a, b);
      break;
    default:
      result = op == Op::minimum ? std::min(a, b) : std::max(a, b);
  }
  return std::isfinite(result) ? Outcome{from_float(result)} : failure(FaultKind::overflow);
}

}  // namespace crosscheck::ir
