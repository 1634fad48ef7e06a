// Where the build put things.
#pragma once

#include <string>

namespace crosscheck::tests {

std::string program_path();

/// A path below the root of the source tree.
std::string source_path(const std::string& relative);

}  // namespace crosscheck::tests
