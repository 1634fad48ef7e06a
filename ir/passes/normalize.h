// Brings an expression into the form that the planner reads: calls inlined, negations pushed
// inward, `and` and `or` flattened, constants folded, short loops unrolled.
//
//   !(apart(rs[0], rs[1]) or size_of(rs) < 2)        with rs = list(a, b)
//   (a.low <= b.high) and (b.low <= a.high)
//
// The result has the same value for all inputs, and is a fault for the same inputs. It forgets
// sites, so that equal predicates are one expression; which fault it was, only the original tells.
// To keep that promise up to the step limit, nothing is rewritten where it would move metered
// work from one budget to another.
#pragma once

#include <vector>

#include "ir/core/expr.h"

namespace crosscheck::ir {

/// Normalizes `expr` with `arguments`, which are normal, in place of its parameters. Loop variables
/// that are bound outside `expr` keep their slots; its own loops take the slots from `first_slot`.
const Expr* normalize(ExprPool& pool, const Expr& expr, Operands arguments,
                      std::uint32_t first_slot = 0);

/// What normalizing `expr` drops of its loops over types, and of its calls that hold such loops,
/// because their values cannot matter: as in `true or for any t: test (...)`. Each is normal.
std::vector<const Expr*> dropped_searches(ExprPool& pool, const Expr& expr, Operands arguments);

/// A normal `expr` with `value` in place of the loop variable in `slot`.
const Expr* with_local_as(ExprPool& pool, const Expr& expr, Word slot, const Expr& value,
                          std::uint32_t first_slot);

/// The normal form of `!expr`, for a normal `expr`.
const Expr* negated(ExprPool& pool, const Expr& expr);

/// The normal form of `and` or `or` over normal operands.
const Expr* connect(ExprPool& pool, Op connective, Operands operands);

}  // namespace crosscheck::ir
