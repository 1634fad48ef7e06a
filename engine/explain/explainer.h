// Takes a rule apart for one tuple: walks its IR as it was written, and asks the evaluator for the
// value of each part.
#pragma once

#include "engine/eval/evaluator.h"
#include "engine/explain/value_text.h"
#include "engine/report.h"

namespace crosscheck::engine {

/// `frame` has one lane, and room for any loop's variable.
Step explain_expression(Evaluator& evaluator, const ValueText& text, const ir::Expr& expr,
                        const Frame& frame);

}  // namespace crosscheck::engine
