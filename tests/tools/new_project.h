// A fixture that runs `crosscheck init` and then `crosscheck run`.
#pragma once

#include <string>

#include <gtest/gtest.h>

#include "tests/support/process.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {

class NewProject : public testing::Test {
 protected:
  /// Starts a project anew, and checks it.
  Lines start(const std::string& arguments) {
    const Finished init =
        shell("rm -f crosscheck.toml model.txt rules.txt; crosscheck init " + arguments);
    said = init.out + init.err;
    return init.exit_code == 0 ? findings_of() : Lines{"not started"};
  }

  Lines start(const std::string& path, const std::string& text) {
    write_file(path, text);
    return start(path);
  }

  Workspace workspace;
  std::string said;
};

}  // namespace crosscheck::tests
