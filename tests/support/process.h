// Runs the real program.
#pragma once

#include <string>

namespace crosscheck::tests {

struct Finished {
  int exit_code = 0;
  std::string out;
  std::string err;
};

/// Runs a line of shell in the current folder, where `crosscheck` is the program under test.
Finished shell(const std::string& line);

}  // namespace crosscheck::tests
