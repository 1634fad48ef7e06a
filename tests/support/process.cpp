#include "tests/support/process.h"

#include <cstdlib>
#include <filesystem>

#include <fmt/core.h>
#include <sys/wait.h>

#include "tests/support/paths.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {

Finished shell(const std::string& line) {
  write_file(".script",
             fmt::format("PATH='{}':$PATH\n{}\n",
                         std::filesystem::path(program_path()).parent_path().string(), line));
  const int status =
      std::system("bash .script </dev/null >.out 2>.err");  // NOLINT(concurrency-mt-unsafe)
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_file(".out"), read_file(".err")};
}

}  // namespace crosscheck::tests
