// The front end of the rule language: text to a checked program.
#pragma once

#include <memory>
#include <vector>

#include "ir/program.h"

namespace crosscheck::ir::rules {

/// Any source may hold any definition, in any order. Throws an InputError with all their errors.
std::unique_ptr<const Program> compile(std::vector<Source> sources);

}  // namespace crosscheck::ir::rules
