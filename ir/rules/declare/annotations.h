// Gives the program's rules what their annotations and descriptions say, but for their messages.
#pragma once

#include <span>

#include "ir/program.h"
#include "ir/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

void annotate_rules(std::span<const FunctionSyntax> functions, Program& program, ErrorLog& errors);

}  // namespace crosscheck::ir::rules
