// The operations that need all their operands: one tight loop over the batch for each.
#pragma once

#include <span>

#include "engine/eval/values/values.h"
#include "engine/eval/values/vector.h"
#include "ir/core/expr.h"

namespace crosscheck::engine {

/// `result` already holds the faults of the operands. With `transients`, a string that it gives
/// may be transient, and lie there.
void apply_kernel(const ir::Expr& expr, std::span<const Vector> operands, Values& values,
                  Result& result, Scratch* transients);

}  // namespace crosscheck::engine
