// Reads the command line.
#pragma once

#include <optional>

#include "tools/cli/job/arguments.h"

namespace crosscheck::tools {

/// Nothing if it has printed the help or the version. Throws InputError for bad usage.
std::optional<Arguments> parse_arguments(int count, const char* const* words);

}  // namespace crosscheck::tools
