#include "tests/support/dice.h"

#include <cstdlib>
#include <string>

namespace crosscheck::tests {

int seed_count(int usual) {
  const char* asked = ::secure_getenv("CROSSCHECK_SEEDS");
  return asked != nullptr ? std::stoi(asked) : usual;
}

}  // namespace crosscheck::tests
