#include "tests/support/read_back.h"

#include <sstream>

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace crosscheck::tests {

std::string read_back_text(const std::string& file) {
  const Finished finished =
      shell(fmt::format("python3 -B -S '{}' {}", source_path("tests/reports/read_back.py"), file));
  EXPECT_EQ(finished.exit_code, 0) << file << '\n' << finished.err;
  return finished.out;
}

std::vector<std::string> read_back(const std::string& file) {
  std::istringstream text(read_back_text(file));
  std::vector<std::string> lines;
  for (std::string line; std::getline(text, line);) {
    lines.push_back(line);
  }
  return lines;
}

}  // namespace crosscheck::tests
