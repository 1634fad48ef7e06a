// Completion of commands, options and their values in bash. It needs no other package.
#pragma once

#include <string>

#include "tools/cli/describe_commands.h"

namespace crosscheck::tools {

std::string bash_completion(const CommandHelp& program);

}  // namespace crosscheck::tools
