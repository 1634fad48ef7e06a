// crosscheck(1), in the macros of man(7).
#pragma once

#include <string>

#include "tools/cli/describe_commands.h"

namespace crosscheck::tools {

std::string man_page(const CommandHelp& program);

}  // namespace crosscheck::tools
