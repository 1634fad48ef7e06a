// What scripts and machines may read.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

class Confinement : public testing::Test {
 protected:
  Confinement() {
    write_file("project2/a.csv", "x\n");
    write_file("project2/a.vld", "");
    write_file("project2/a.def", "DEFINITIONS one == 1");
    write_file("project/model.txt", "requirement r { n integer; }");
    write_file("project/a.json", R"({"#": "A"})");
    shell("ln -s ../project2 project/link");
  }

  static Finished run(const std::string& file, const std::string& more = "") {
    return shell(fmt::format("cd project; crosscheck run --rules model.txt {} --data a.json {}",
                             file, more));
  }

  Workspace workspace;
};

TEST_F(Confinement, NothingOutsideIsReadUnlessItIsAllowed) {
  const std::string absolute = std::filesystem::absolute("project2");
  for (const std::string& folder : {std::string("../project2"), std::string("link"), absolute}) {
    write_file("project/s.vld", fmt::format(R"(include("{}/a.vld").)", folder));
    write_file("project/D.rmch",
               fmt::format(R"(RULES_MACHINE D DEFINITIONS "{}/a.def" END)", folder));
    write_file("project/F.rmch",
               fmt::format(
                   R"(RULES_MACHINE F CONSTANTS c PROPERTIES c = READ_CSV_STRINGS("{}/a.csv") END)",
                   folder));
    for (const char* file : {"s.vld", "D.rmch", "F.rmch"}) {
      SCOPED_TRACE(folder + ' ' + file);
      EXPECT_THAT(run(file).err, HasSubstr("--allow-read"));
      EXPECT_EQ(run(file, "--allow-read ../data").exit_code, 2);
      EXPECT_EQ(run(file, "--allow-read ../project2").exit_code, 0);
    }
  }
}

TEST_F(Confinement, OneFileMayBeAllowedByTheProjectOrForValidate) {
  write_file("project/s.vld", R"(include("../project2/a.vld").)");
  write_file("project/crosscheck.toml",
             "definitions = ['model.txt', 's.vld']\ndata = ['a.json']\nallow_read = "
             "['../project2/a.vld']\n");
  EXPECT_EQ(shell("crosscheck run project").exit_code, 0);
  EXPECT_EQ(shell("cd project; crosscheck validate s.vld a.json").exit_code, 2);
  EXPECT_EQ(shell("cd project; crosscheck validate --allow-read .. s.vld a.json").exit_code, 0);
}

}  // namespace
}  // namespace crosscheck::tests
