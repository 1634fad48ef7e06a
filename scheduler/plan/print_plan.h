// Plans as text, for people. The text is not meant to be parsed.
#pragma once

#include <cstddef>
#include <string>

#include "ir/core/program.h"

namespace crosscheck::scheduler {

/// Every rule's plans as they are without data, each after the edges that it is first to walk.
std::string print_plans(const ir::Program& program, std::size_t max_length);

}  // namespace crosscheck::scheduler
