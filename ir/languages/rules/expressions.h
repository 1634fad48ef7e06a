// The front end of GoRule's expressions: the rule language's own, standing alone over JSON.
#pragma once

#include "ir/core/program.h"

namespace crosscheck::ir::rules {

/// Adds the source to the program. The result is an `any`, and so is its one parameter: an object
/// of the variables. Throws InputError.
const Expr* compile_expression(Program& program, Source source);

}  // namespace crosscheck::ir::rules
