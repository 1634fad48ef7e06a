// Gives the program's rules what their annotations and descriptions say, but for their messages.
#pragma once

#include <span>

#include "ir/core/program.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

void annotate_rules(std::span<const FunctionSyntax> functions, Program& program, ErrorLog& errors);

}  // namespace crosscheck::ir::rules
