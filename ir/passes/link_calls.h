// The last step of a front end: finds the recursive functions and gives every function its body.
//
// Calls learn what their callees cost, and in `and` and `or` the operands that use up steps move
// to the end, so that a guard ends a recursion wherever it was written:
//
//   within(part.whole, other) and !is_null(part.whole)
//   !is_null(part.whole) and within(part.whole, other)
#pragma once

#include <span>

#include "ir/core/program.h"

namespace crosscheck::ir {

/// `unlinked_bodies` holds a body for each function, made in a pool other than the program's.
/// Reports the functions that grow too large once their calls are counted.
void link_calls(Program& program, std::span<const Expr* const> unlinked_bodies, ErrorLog& errors);

}  // namespace crosscheck::ir
