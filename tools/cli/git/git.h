// Runs git as a child process, without a shell, and waits for all that it prints.
#pragma once

#include <string>
#include <vector>

namespace crosscheck::tools {

struct GitResult {
  bool succeeded = false;
  std::string output;
  std::string complaint;  ///< The first line of its standard error.
};

/// With `index`, git uses that file instead of the repository's own index. `input` names a file for
/// its standard input. Throws InputError if git cannot be started.
GitResult git(std::vector<std::string> arguments, const std::string& index = {},
              const std::string& input = "/dev/null");

}  // namespace crosscheck::tools
