// The commands and their options. Parsing, the help, the man page and completion all follow from
// this one declaration.
#pragma once

#include <CLI/CLI.hpp>

#include "tools/cli/job/arguments.h"

namespace crosscheck::tools {

/// Parsing with `app` then fills `arguments`.
void declare_commands(CLI::App& app, Arguments& arguments);

/// The words that an option such as "--format" takes; none if it takes any.
std::vector<std::string> choices_of(std::string_view option);

}  // namespace crosscheck::tools
