// The benchmark's rules, reworded with no thought for the planner, cost about the same.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/check.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

Checked check_with(const std::string& rules) {
  write_file("rules.txt", read_file(source_path("bench/corpus/model.txt")) +
                              read_file(source_path("bench/corpus/" + rules)));
  return check();
}

TEST(Wording, ChangesNeitherTheFindingsNorMuchOfTheWork) {
  const Workspace workspace;
  ASSERT_EQ(
      shell(fmt::format("python3 -B '{}' data 10000", source_path("bench/corpus/make_corpus.py")))
          .exit_code,
      0);
  const Checked best = check_with("rules.txt");
  const Checked reworded = check_with("reworded.txt");

  EXPECT_EQ(reworded.findings, best.findings);
  ASSERT_EQ(reworded.summary.rules.size(), best.summary.rules.size());
  for (std::size_t i = 0; i < best.summary.rules.size(); ++i) {
    const RuleSummary& rule = best.summary.rules[i];
    EXPECT_GT(rule.findings, 0) << rule.name;
    EXPECT_LE(reworded.summary.rules[i].evaluated, 2 * rule.evaluated) << rule.name;
  }
}

}  // namespace
}  // namespace crosscheck::tests
