// Gives a loop over all requirements a predicate that stands by itself, from which the planner can
// derive the keys of an index. What the body reads from outside becomes the domain's operands.
//
//   for all t: test (t.target != a or t.passed)
//   for all t in records(a) (t.target != a or t.passed)    with  p0.target == p1 and !p0.passed
#pragma once

#include "ir/core/program.h"

namespace crosscheck::ir {

/// Adds a search to the program, and returns the domain for the loop with this shape and body.
const Expr* lift_search(Program& program, const Shape& loop, const Expr& domain, const Expr& body);

}  // namespace crosscheck::ir
