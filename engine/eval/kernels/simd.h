// The loops over words that pay for vector instructions. Each is compiled for several generations
// of processor, and the loader picks the best that the machine has.
#pragma once

#include <cstddef>

#include "ir/core/expr.h"

namespace crosscheck::engine::simd {

using ir::Word;

void fill(Word* words, std::size_t count, Word word);
bool any_set(const Word* words, std::size_t count);

/// `op` is one of the four comparisons; an order is that of integers.
void compare(ir::Op op, const Word* a, const Word* b, Word* results, std::size_t count);

/// Integer arithmetic, by way of doubles where processors have no vectors for it. That is exact
/// while all numbers stay below 2^51. Returns false if one does not, if a divisor is zero, or if
/// `op` is not among add to remainder; the results then mean nothing.
bool small_arithmetic(ir::Op op, const Word* a, const Word* b, Word* results, std::size_t count);

}  // namespace crosscheck::engine::simd
