// The front end of B-Rules machines.
#pragma once

#include <span>

#include "ir/languages/rules/compilation.h"

namespace crosscheck::ir::machines {

/// Each of their rules and computations becomes a rule of the program.
void add_machines(rules::Compilation& compilation, std::span<const std::uint32_t> sources);

}  // namespace crosscheck::ir::machines
