#include "engine/eval/kernels/simd.h"

#include <bit>
#include <cmath>

// The choice among clones is made before ThreadSanitizer has started, which it does not survive.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define FOR_EACH_PROCESSOR \
  [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), gnu::flatten]]
#else
#define FOR_EACH_PROCESSOR
#endif

namespace crosscheck::engine::simd {
namespace {

using ir::as_integer;
using ir::Op;

// Adding this to a small whole number puts the number's bits at the end of the double's own.
constexpr double shifter = 0x1.8p52;
constexpr Word shifter_bits = std::bit_cast<Word>(shifter);

double to_double(Word word) {
  return std::bit_cast<double>(word + shifter_bits) - shifter;
}

Word to_word(double whole) {
  return std::bit_cast<Word>(whole + shifter) - shifter_bits;
}

/// Zero only for a small number.
Word excess(Word word) {
  return (word + (Word{1} << 51U)) >> 52U;
}

template <class Compute>
void each(const Word* a, const Word* b, Word* results, std::size_t count, Compute compute) {
  for (std::size_t i = 0; i < count; ++i) {
    results[i] = compute(a[i], b[i]);
  }
}

/// A result that is too large, infinite or no number gives a word that is not small either.
template <class Compute>
bool each_small(const Word* a, const Word* b, Word* results, std::size_t count, Compute compute) {
  Word large = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Word result = to_word(compute(to_double(a[i]), to_double(b[i])));
    large |= excess(a[i]) | excess(b[i]) | excess(result);
    results[i] = result;
  }
  return large == 0;
}

}  // namespace

FOR_EACH_PROCESSOR void fill(Word* words, std::size_t count, Word word) {
  for (std::size_t i = 0; i < count; ++i) {
    words[i] = word;
  }
}

FOR_EACH_PROCESSOR bool any_set(const Word* words, std::size_t count) {
  Word any = 0;
  for (std::size_t i = 0; i < count; ++i) {
    any |= words[i];
  }
  return any != 0;
}

FOR_EACH_PROCESSOR void compare(Op op, const Word* a, const Word* b, Word* results,
                                std::size_t count) {
  switch (op) {
    case Op::equal:
      return each(a, b, results, count, [](Word x, Word y) { return ir::from_bool(x == y); });
    case Op::not_equal:
      return each(a, b, results, count, [](Word x, Word y) { return ir::from_bool(x != y); });
    case Op::less:
      return each(a, b, results, count,
                  [](Word x, Word y) { return ir::from_bool(as_integer(x) < as_integer(y)); });
    default:
      return each(a, b, results, count,
                  [](Word x, Word y) { return ir::from_bool(as_integer(x) <= as_integer(y)); });
  }
}

FOR_EACH_PROCESSOR bool small_arithmetic(Op op, const Word* a, const Word* b, Word* results,
                                         std::size_t count) {
  switch (op) {
    case Op::add:
      return each_small(a, b, results, count, [](double x, double y) { return x + y; });
    case Op::subtract:
      return each_small(a, b, results, count, [](double x, double y) { return x - y; });
    case Op::multiply:
      return each_small(a, b, results, count, [](double x, double y) { return x * y; });
    case Op::divide:
      return each_small(a, b, results, count, [](double x, double y) { return std::trunc(x / y); });
    case Op::remainder:
      return each_small(a, b, results, count,
                        [](double x, double y) { return x - std::trunc(x / y) * y; });
    default:
      return false;
  }
}

}  // namespace crosscheck::engine::simd
