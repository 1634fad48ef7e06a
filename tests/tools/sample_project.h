// A fixture with a model and a few records of every kind of value. Each test brings its rules.
#pragma once

#include <string>

#include <gtest/gtest.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {

class SampleProject : public testing::Test {
 protected:
  SampleProject() {
    write_file("model.txt", R"(
type part { name string; }
requirement r {
  id string; n integer; f float; s string; up r;
  xs list<integer>; tags set<string>; m map<string, integer>; parts set<part>;
}
requirement t { covers set<r>; n integer; }
)");
    write_file("crosscheck.toml", "definitions = ['model.txt', 'rules.txt']\ndata = ['data']\n");
    write_file("data/a.json", R"(
{"#": "A", "*": "r", ":": "It shall start.", "n": 2, "f": 1.0, "s": "Go", "up": "B",
 "xs": [1, 0, 3], "tags": ["y", "x"], "m": {"q": 5, "p": 0}, "parts": [{"name": "pump"}]}
{"#": "B", "*": "r", "n": 2, "up": "C"}
{"#": "C", "*": "r", "n": 7}
{"#": "T2", "*": "t", "covers": ["A"]}
{"#": "T1", "*": "t", "covers": ["A"]}
)");
  }

  static Finished run(const std::string& rules, const std::string& command) {
    write_file("rules.txt", rules);
    return shell("crosscheck " + command);
  }

  Workspace workspace;
};

}  // namespace crosscheck::tests
