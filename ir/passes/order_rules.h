// Sorts rules into stages, so that each runs after those that it depends on.
#pragma once

#include "ir/core/program.h"

namespace crosscheck::ir {

/// Sets each rule's stage, or reports the cycles that prevent it.
void order_rules(Program& program, ErrorLog& errors);

}  // namespace crosscheck::ir
