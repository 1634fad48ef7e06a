#include "tests/support/repository.h"

#include <gtest/gtest.h>

#include "tests/support/process.h"

namespace crosscheck::tests {

void commit_all(const std::string& path) {
  const Finished finished =
      shell("git init -q && git add -A " + path +
            " && git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false "
            "commit -q --allow-empty -m edit");
  EXPECT_EQ(finished.exit_code, 0) << finished.err;
}

}  // namespace crosscheck::tests
