// A large sweep is announced before it starts, and reports its progress.

#include <algorithm>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

Checked check_pairs(const std::string& body, int count, std::vector<Progress>& seen) {
  std::string data;
  for (int i = 0; i < count; ++i) {
    data += fmt::format("{{\"#\": \"R{0}\", \"n\": {0}}}\n", i);
  }
  return check(
      fmt::format("requirement r {{ n integer; }}\nrule pairs (a: r, b: r) {{ {} }}", body), data,
      {.on_progress = [&](const Progress& progress) {
        if (progress.tuples_to_sweep > 0) {
          seen.push_back(progress);
        }
      }});
}

TEST(Sweep, ALargeOneIsAnnouncedAndReportsProgress) {
  const Workspace workspace;
  std::vector<Progress> seen;
  const Checked checked = check_pairs("a.n * b.n == 6", 10'100, seen);
  EXPECT_EQ(checked.findings.size(), 4);
  EXPECT_THAT(
      checked.messages,
      testing::StartsWith("rules.txt:2:6: warning: 'pairs' has to sweep about 102,010,000 tuples"));

  ASSERT_GT(seen.size(), 2);
  EXPECT_EQ(seen.front().tuples_swept, 0);
  EXPECT_TRUE(std::ranges::is_sorted(seen, {}, &Progress::tuples_swept));
  EXPECT_NEAR(seen.back().tuples_swept / seen.back().tuples_to_sweep, 1, 0.01);
}

TEST(Sweep, ASmallOneOrAJoinIsNot) {
  const Workspace workspace;
  std::vector<Progress> seen;
  EXPECT_EQ(check_pairs("a.n * b.n == 6", 1000, seen).messages, "");
  EXPECT_EQ(check_pairs("a.n == b.n + 1", 10'100, seen).messages, "");
  EXPECT_TRUE(seen.empty());
}

}  // namespace
}  // namespace crosscheck::tests
