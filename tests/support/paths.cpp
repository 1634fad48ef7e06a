#include "tests/support/paths.h"

namespace crosscheck::tests {

std::string program_path() {
  return CROSSCHECK_PROGRAM;
}

std::string source_path(const std::string& relative) {
  return std::string(CROSSCHECK_ROOT) + '/' + relative;
}

}  // namespace crosscheck::tests
