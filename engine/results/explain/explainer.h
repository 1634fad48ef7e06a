// Takes a rule apart for one tuple: walks its IR as it was written, and asks the evaluator for the
// value of each part. The result is for reading, so it says each thing once:
//
//   false  all of                       an `and`, without the text of its operands
//   true     !is_late(b)                a negation and what it negates are one step
//   false      b.day > 30               a function's body, in the caller's names
//                b.day = 12
//   false    a.day == b.day
//              a.day = 9                b.day is known by now
#pragma once

#include "engine/report.h"
#include "engine/results/explain/probe.h"

namespace crosscheck::engine {

Step explain_expression(const Probe& probe, const ir::Expr& expr, const Frame& frame);

}  // namespace crosscheck::engine
