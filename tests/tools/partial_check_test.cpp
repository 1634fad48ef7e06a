// Exit code 3 always comes with its reason on standard error, wherever the report goes.

#include <gmock/gmock.h>

#include "tests/tools/sample_project.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

class CheckedInPart : public SampleProject {};

TEST_F(CheckedInPart, EachCommandNamesTheRuleWithErrors) {
  write_file("none.jsonl", "");
  for (const char* command :
       {"run --format jsonl -o all.jsonl", "run --state state --diff -o out.txt",
        "run --state state --diff", "run --shard 1/1 -o one.shard", "merge one.shard -o out.txt",
        "diff none.jsonl all.jsonl -o out.txt"}) {
    const Finished done = run("rule ratio (a: r) { 1 / (a.n - 2) > 0 }", command);
    EXPECT_EQ(done.exit_code, 3) << command;
    EXPECT_THAT(done.err, HasSubstr("'ratio' is checked only in part: it has 2 evaluation errors"))
        << command;
  }
}

TEST_F(CheckedInPart, ARuleThatHasStoppedIsNamed) {
  const Finished done = run("rule all (a: r) { true }", "run --max-findings 2 -o out.txt");
  EXPECT_EQ(done.exit_code, 3);
  EXPECT_THAT(done.err, HasSubstr("'all' is incomplete: it stopped after its first 2 findings"));
}

}  // namespace
}  // namespace crosscheck::tests
