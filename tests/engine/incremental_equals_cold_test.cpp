// After any edits, a checker that stays in memory, as in `watch`, and one that starts from the
// saved state agree with a cold naive run, and their diffs are exactly the difference. That holds
// with waivers, with limits that change, and after updates that were interrupted.

#include <algorithm>
#include <iterator>
#include <numeric>
#include <tuple>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "tests/support/check.h"
#include "tests/support/interrupter.h"
#include "tests/support/random_corpus.h"
#include "tests/support/review_steps.h"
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

  void edit_waivers(Checker& cold) {
    const std::vector<RuleSummary>& checked = cold.report().summary().rules;
    const RuleSummary& rule = checked[dice.below(checked.size())];
    if (dice.chance(15)) {
      cold.prune_waivers();
    } else if (rule.findings > 0 && rule.findings < 500) {
      cold.accept({.reason = "Reviewed", .rule = rule.name});
    }
  }

  void edit_at_random(Checker& cold, Checker& watching, Options& options) {
    for (auto edits = dice.pick<std::size_t>({0, 1, 1, 1, 1, 2, 5}); edits > 0; --edits) {
      corpus.edit();
    }
    if (dice.chance(20)) {
      edit_definitions();
    }
    if (dice.chance(25)) {
      edit_waivers(cold);
    }
    if (dice.chance(4)) {
      options.max_findings = dice.pick<std::size_t>({1, 25, Options().max_findings});
      options.max_length = 2 + dice.below(2);
      watching.set_limits(options);
    }
    if (dice.chance(10)) {  // the next edits then come on top of some that were never taken in
      write();
      const auto failing = [&] { return watching.update(); };
      ASSERT_FALSE(
          interrupter.interrupt_at(dice.below(10), Interrupter::Way::throwing, watching, failing));
      corpus.edit();
    }
  }

  /// Interrupts the update at each of its callbacks in turn, until it gets through.
  Diff update_against_interruptions(Checker& checker, const Lines& touched) {
    const Lines as_it_was = describe(checker.report());
    const Lines in_full = everything_in(checker.report());
    for (std::size_t call = 0;; ++call) {
      const auto way = dice.chance(50) ? Interrupter::Way::throwing : Interrupter::Way::cancelling;
      if (std::optional<Diff> diff = interrupter.interrupt_at(
              call, way, checker, [&] { return checker.update(touched); })) {
        return *diff;
      }
      if (call % 8 == 1) {
        expect_equal(everything_in(checker.report()), in_full);
      } else {
        expect_equal(describe(checker.report()), as_it_was);
      }
    }
  }

  void expect_equal(const Lines& got, const Lines& wanted) const {
    const auto [left, right] = std::ranges::mismatch(got, wanted);
    ASSERT_EQ(left == got.end() ? "" : *left, right == wanted.end() ? "" : *right)
        << fmt::to_string(fmt::join(rules, "\n"));
  }

  void expect_as_cold(const Checker& checker, const Diff& diff, const Report& cold) const {
    const auto counts = [](const Summary& summary) {
      return std::tuple(summary.requirements, summary.waived, summary.lapsed_waivers,
                        summary.unused_waivers);
    };
    expect_equal(describe(checker.report()), describe(cold));
    ASSERT_EQ(counts(checker.report().summary()), counts(cold.summary()));
    ASSERT_EQ(identities(*diff.added), without(identities(cold), before));
    ASSERT_EQ(identities(*diff.removed), without(before, identities(cold)));
  }

  Workspace workspace;
  Dice dice{static_cast<std::uint64_t>(GetParam())};
  RandomCorpus corpus{dice, {.parts = 6, .needs = 8, .checks = 5}};
  std::string model = random_model;
  Lines rules;
  Lines before;
  Interrupter interrupter;
};

TEST_P(RandomEdits, IncrementalEqualsCold) {
  Options options{.threads = 1 + dice.below(3), .max_length = 3};
  options.max_findings = GetParam() % 4 == 0 ? 25 : options.max_findings;
  Project project = current_project();
  project.waivers = waivers_file;
  Project with_state = project;
  with_state.state = "state";

  Checker watching(project, interrupter.watch(options));
  std::shared_ptr<const Report> held;
  Lines held_lines;
  for (int step = 0; step < 60 && !HasFatalFailure(); ++step) {
    SCOPED_TRACE(step);
    Lines touched = write();
    touched.emplace_back(waivers_file);
    Options naive = options;
    naive.naive = true;
    Checker cold(project, naive);
    const Report& truth = cold.check();

    if (step > 0 && dice.chance(10)) {
      expect_as_cold(watching, update_against_interruptions(watching, touched), truth);
    } else {
      expect_as_cold(watching, dice.chance(70) ? watching.update(touched) : watching.update(),
                     truth);
    }
    Checker nightly(with_state, options);
    expect_as_cold(nightly, nightly.update(), truth);
    nightly.save();

    if (step % 10 == 5) {
      expect_equal(held ? everything_in(*held) : Lines(), held_lines);
      held = (dice.chance(50) ? watching : nightly).share_report();
      held_lines = everything_in(*held);
    }
    before = identities(truth);

    edit_at_random(cold, watching, options);
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomEdits, testing::Range(1, 1 + seed_count(12)));

// Two records have so many keys that to compare them uses up the passes of a loop. They never share
// a key, but after each edit one has a key that the other had before.
TEST(OutdatedKeys, DoNotMakeAnUpdateGiveUp) {
  const Workspace workspace;
  write_file("rules.txt",
             R"(requirement left { keys set<integer>; } requirement right { keys set<integer>; }
    rule share (a: left, b: right) { for any x in a.keys (for any y in b.keys (2 * x == 2 * y)) })");
  const auto record = [](const char* type, int id, int first, int count, int extra) {
    std::vector<int> keys(count);
    std::iota(keys.begin(), keys.end(), first);
    keys.push_back(extra);
    return fmt::format(R"({{"*": "{}", "#": "R{}", "keys": [{}]}})", type, id,
                       fmt::join(keys, ","));
  };
  Project with_state = current_project();
  with_state.state = "state";

  Checker watching(current_project());
  for (const int turn : {0, 1}) {
    std::string data =
        record("left", 0, 10'000, 40'000, turn) + record("right", 0, 60'000, 40'000, 1 - turn);
    for (int id = 1; id < 400; ++id) {
      data += record("left", id, 0, 0, 1000 + id) + record("right", id, 0, 0, 1398 + id);
    }
    write_file("data/a.json", data);

    const Lines wanted{"share left@R399 right@R1"};
    EXPECT_EQ(describe(watching.check()), wanted);
    watching.prepare();
    Checker nightly(with_state);
    EXPECT_EQ(describe(nightly.check()), wanted);
    nightly.save();
  }
}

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
