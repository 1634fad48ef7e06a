// After any edits, a checker that stays in memory, as in `watch`, and one that starts from the
// saved state agree with a cold naive run, and their diffs are exactly the difference.

#include <algorithm>
#include <iterator>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/check.h"
#include "tests/support/random_corpus.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

Lines without(const Lines& all, const Lines& some) {
  Lines rest;
  std::ranges::set_difference(all, some, std::back_inserter(rest));
  return rest;
}

class RandomEdits : public testing::TestWithParam<int> {
 protected:
  RandomEdits() {
    write_random_thesaurus();
    while (rules.size() < 14) {
      rules.push_back(new_rule(rules.size()));
    }
  }

  /// Endless recursion only makes the cold runs slow.
  std::string new_rule(std::size_t number) {
    const std::string rule = random_rule(dice, fmt::format("r{:02}", number));
    return rule.find("endless") == std::string::npos ? rule : new_rule(number);
  }

  void edit_definitions() {
    const auto toggle = [&](const std::string& one, const std::string& other) {
      const bool has_one = model.find(one) != std::string::npos;
      model.replace(model.find(has_one ? one : other), (has_one ? one : other).size(),
                    has_one ? other : one);
    };

    const std::size_t rule = dice.below(rules.size());
    switch (dice.below(7)) {
      case 0:
        return toggle("x - y <= 1", "x - y <= 2");
      case 1:
        return toggle("boolean = true", "boolean = false");
      case 2:
        return write_file("words/synonym",
                          dice.chance(50) ? "arm: land\n" : "land: disarm größe\n");
      case 3:
        model.insert(0, "\n");
        return;
      case 4:
        rules[rule].clear();
        return;
      default:
        rules[rule] = new_rule(rule);
    }
  }

  Lines write() {
    write_file("rules.txt", fmt::format("{}{}", model, fmt::join(rules, "\n")));
    return corpus.write();
  }

  void expect_as_cold(const Checker& checker, const Diff& diff, const Report& cold) const {
    const Lines got = describe(checker.report());
    const Lines wanted = describe(cold);
    const auto [left, right] = std::ranges::mismatch(got, wanted);
    ASSERT_EQ(left == got.end() ? "" : *left, right == wanted.end() ? "" : *right)
        << fmt::to_string(fmt::join(rules, "\n"));
    ASSERT_EQ(checker.report().summary().requirements, cold.summary().requirements);
    ASSERT_EQ(identities(*diff.added), without(identities(cold), before));
    ASSERT_EQ(identities(*diff.removed), without(before, identities(cold)));
  }

  Workspace workspace;
  Dice dice{static_cast<std::uint64_t>(GetParam())};
  RandomCorpus corpus{dice, {.parts = 6, .needs = 8, .checks = 5}};
  std::string model = random_model;
  Lines rules;
  Lines before;
};

TEST_P(RandomEdits, IncrementalEqualsCold) {
  Options options{.threads = 1 + dice.below(3), .max_length = 3};
  options.max_findings = GetParam() % 4 == 0 ? 25 : options.max_findings;
  Options naive = options;
  naive.naive = true;
  Project with_state = current_project();
  with_state.state = "state";

  Checker watching(current_project(), options);
  for (int step = 0; step < 60 && !HasFatalFailure(); ++step) {
    SCOPED_TRACE(step);
    const Lines touched = write();
    Checker cold(current_project(), naive);
    const Report& truth = cold.check();

    expect_as_cold(watching, dice.chance(70) ? watching.update(touched) : watching.update(), truth);
    Checker nightly(with_state, options);
    expect_as_cold(nightly, nightly.update(), truth);
    nightly.save();
    before = identities(truth);

    for (auto edits = dice.pick<std::size_t>({0, 1, 1, 1, 1, 2, 5}); edits > 0; --edits) {
      corpus.edit();
    }
    if (dice.chance(20)) {
      edit_definitions();
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomEdits, testing::Range(1, 1 + seed_count(12)));

// Large enough for the state to be mapped, and for patches to pile up until indexes are made anew.
TEST(LongEditing, StaysEqualToCold) {
  const Workspace workspace;
  Dice dice(1);
  write_file("rules.txt", std::string(random_model) + R"(
    rule join (a: need, b: check) { a.owner == b.owner && a.tags include b.tags && a.level < b.level && !is_null a.owner }
    rule unchecked (a: need) { a.level == 3 && !for any c: check (c.target == a && c.level > 0) }
    rule circular (c: check) { reaches(c, c, after) }
    rule deep (a: need) { a.keeper.boss.part.name == "land" }
    revrule ring (cs: list<check>) { size_of cs > 1 && for all i from 0 to size_of cs (cs[(i + 1) % size_of cs] in cs[i].after) })");
  RandomCorpus corpus(dice, {.parts = 6000, .needs = 14'000, .checks = 3000, .people = 3000});
  Project with_state = current_project();
  with_state.state = "state";

  Checker watching(current_project());
  for (const int edits : {0, 1, 10, 3000, 1, 12'000, 5}) {
    for (int i = 0; i < edits; ++i) {
      corpus.edit();
    }
    corpus.write();
    const Lines cold = check().findings;
    ASSERT_TRUE(describe(watching.check()) == cold) << edits;

    Checker nightly(with_state);
    ASSERT_TRUE(describe(nightly.check()) == cold) << edits;
    nightly.save();
  }
}

}  // namespace
}  // namespace crosscheck::tests
