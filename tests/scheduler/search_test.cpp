// Similarity, loops over a type and links of any length: right, and for little work.

#include <algorithm>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/check.h"
#include "tests/support/random_rules.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

/// Of 1 to 130 words, each followed by a few copies with some words changed.
std::string similar_texts(Dice& dice, std::size_t count) {
  std::string data;
  std::vector<std::size_t> words;
  for (std::size_t number = 0; number < count; ++number) {
    if (number % 4 == 0) {
      words.resize(1 + dice.below(dice.chance(70) ? 15 : 130));
      std::ranges::generate(words, [&] { return dice.below(1 + dice.below(2000)); });
    }
    for (std::size_t edits = dice.below(2 + words.size() / 4); edits > 0; --edits) {
      words.insert(words.begin() + static_cast<int>(dice.below(words.size() + 1)), dice.below(2),
                   dice.below(2000));
      words.resize(words.size() - (words.size() > 1 ? dice.below(2) : 0));
    }
    data += fmt::format(R"({{"#":"R{}","t":"w{}"}})"
                        "\n",
                        number, fmt::join(words, " w"));
  }
  return data;
}

TEST(Similarity, ThePrefixFilterLosesNoPair) {
  const Workspace workspace;
  Dice dice(1);
  std::string rules = "requirement r { t string; }\n";
  for (const int percent : {10, 34, 50, 75, 80, 90, 100}) {
    rules += fmt::format("revrule at{0} (a: r, b: r) {{ similarity(a.t, b.t) >= {1:.2f} }}\n",
                         percent, percent / 100.0);
  }
  const Checked planned = check(rules, similar_texts(dice, 200));
  EXPECT_EQ(planned.findings, check({.naive = true}).findings);

  const RuleSummary& strict = *std::ranges::find(planned.summary.rules, "at80", &RuleSummary::name);
  EXPECT_GT(strict.findings, 50);
  EXPECT_LT(strict.evaluated, 200 * 199 / 2 / 20);
}

TEST(Links, ARingOfAnyLengthIsFound) {
  const Workspace workspace;
  constexpr std::size_t length = 100'000;
  std::string data = R"({"#":"tail","up":"0"})";
  for (std::size_t i = 0; i < length; ++i) {
    data += fmt::format(R"({{"#":"{}","up":"{}"}})", i, (i + 1) % length);
  }
  EXPECT_EQ(check("requirement r { id string; up r; } rule ring (a: r) { reaches(a, a, up) }", data)
                .summary.findings,
            length);
}

TEST(Search, AnEditRechecksOnlyThoseThatItMattersTo) {
  const Workspace workspace;
  std::string data;
  for (int i = 0; i < 3000; ++i) {
    data += fmt::format(
        R"({{"#":"N{0}","*":"need"}} {{"#":"T{0}","*":"test","verifies":["N{0}"]}})", i);
    data += i == 7 ? "" : fmt::format(R"({{"#":"R{0}","*":"run","of":"T{0}"}})", i);
  }
  write_file("data/a.json", data);
  write_file("data/b.json", R"({"#":"R7","*":"run","of":"T7"})");
  write_file("rules.txt", R"(
    requirement need { id string; } requirement test { id string; verifies set<need>; } requirement run { of test; }
    rule unproven (n: need) { !for any t: test (n in t.verifies && for any r: run (r.of == t)) }
    rule proven (n: need) { for any t: test (n in t.verifies && for any r: run (r.of == t)) })");
  Checker checker(current_project());
  ASSERT_EQ(checker.check().summary().findings, 3000);
  checker.prepare();

  write_file("data/b.json", R"({"#":"R7","*":"run","of":"T8"})");
  const Diff diff = checker.update();
  EXPECT_EQ(identities(*diff.added), Lines{"unproven need@N7"});
  EXPECT_EQ(identities(*diff.removed), Lines{"proven need@N7"});
  EXPECT_LT(checker.report().summary().evaluated, 50);
}

}  // namespace
}  // namespace crosscheck::tests
