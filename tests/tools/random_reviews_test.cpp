// After random edits of data and waivers, updates and their diffs agree with a cold run, also if
// they were interrupted.

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/dice.h"
#include "tests/support/interrupter.h"
#include "tests/support/review_steps.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;

constexpr const char* random_rules = R"(
requirement r { id string; n integer; note string; up r; }
@message("{a} {a.note} {a.up.note}") rule high (a: r) { a.n == 5 }
@message("{filter c: r (c.up == a)} {count c: r (c.note == a.note)}")
rule parent (a: r) { count c: r (c.up == a && c.n > 1) > 1 }
@depends_on(high) @message("{a} {b.note}") revrule same (a: r, b: r) { a.n == b.n }
@depends_on(dangling_link) @message("{count c: r (c.n == a.n)}") rule ring (a: r) { reaches(a, a, up) }
@depends_on(parent, ring) rule leaf (a: r) { !for any c: r (c.up == a) && a.up.n < 3 }
function second (x: boolean, y: boolean) -> boolean { y }
rule folded (a: r) { a.n > 3 || (false && for any c: r (c.up == a && c.n > 2)) }
rule unused (a: r) { second(for any c: r (c.n == a.n + 1), !for any c: r (c.up == a && c.n == 0)) }
rule inner (a: r) { for any c: r (c.up == a && (true || for any d: r (d.up == c && d.n > 1))) }
)";

class RandomReview {
 public:
  explicit RandomReview(int seed) : dice_(seed) {
    write_file("rules.txt", random_rules);
    for (std::size_t i = 0; i < records; ++i) {
      change_record(i);
    }
  }

  /// Returns the file that it touched.
  std::string edit() {
    const std::size_t kind = pick(10);
    if (kind < 5) {
      return change_record(pick(records));
    }
    if (kind == 5) {
      std::string path = path_of(1 + pick(records - 1));
      fs::remove(path);
      return path;
    }

    Checker checker(project_with_waivers(), {.threads = 1});
    const std::vector<RuleSummary>& rules = checker.check().summary().rules;
    const RuleSummary& rule = rules[pick(rules.size())];
    if (kind == 6) {
      checker.prune_waivers();
    } else if (kind == 7) {
      const std::string text = read_file(waivers_file);
      save_file(waivers_file, text.substr(0, text.rfind("[[waiver]]")));
    } else {
      checker.accept({.reason = "Reviewed", .rule = rule.findings > 0 ? rule.name : ""});
    }
    return waivers_file;
  }

 private:
  static constexpr std::size_t records = 7;

  std::size_t pick(std::size_t count) { return dice_.below(count); }
  static std::string path_of(std::size_t record) { return fmt::format("data/{}.json", record); }

  std::string change_record(std::size_t record) {
    std::array<std::size_t, 3>& fields = fields_[record];
    for (std::size_t& field : fields) {
      field = pick(2) == 0 ? field : pick(records);
    }
    save_file(path_of(record), fmt::format(R"({{"#": "R{}", "n": {}, "note": "{}", "up": "R{}"}})",
                                           record, fields[0], fields[1], fields[2]));
    return path_of(record);
  }

  Dice dice_;
  std::map<std::size_t, std::array<std::size_t, 3>> fields_;
};

/// The message of each finding, by its identity.
std::map<std::string, std::string> messages_of(const Report& report) {
  std::map<std::string, std::string> messages;
  merge(report, FindingSet(), [&](const RuleSummary& rule, Finding& finding, Having /*having*/) {
    messages[describe(rule.name, finding)] = finding.message;
  });
  return messages;
}

void take_in(const Diff& diff, const Report& cold, std::set<std::string>& open) {
  std::map<std::string, std::string> wanted = messages_of(cold);
  for (const auto& [identity, message] : messages_of(*diff.removed)) {
    EXPECT_EQ(open.erase(identity), 1U) << identity;
  }
  for (const auto& [identity, message] : messages_of(*diff.added)) {
    EXPECT_TRUE(open.insert(identity).second) << identity;
    EXPECT_EQ(message, wanted[identity]);
  }
  EXPECT_EQ(Lines(open.begin(), open.end()), identities(cold));
}

class RandomReviews : public testing::TestWithParam<int> {
 protected:
  Workspace workspace;
  RandomReview review{GetParam()};
};

// Odd seeds start each update from the saved state.
TEST_P(RandomReviews, UpdatesAndTheirDiffsEqualAColdRun) {
  Project followed = project_with_waivers();
  followed.state = GetParam() % 2 == 1 ? "state" : "";
  constexpr std::size_t never = 1'000;
  Interrupter interrupter;
  std::optional<Checker> checker;
  std::set<std::string> open;
  std::size_t waived = 0;
  for (int step = 0; step < 40 && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    const std::string touched = review.edit();
    if (!checker || !followed.state.empty()) {
      checker.emplace(followed, interrupter.watch({.threads = 2}));
    }

    // The update is interrupted at each of its callbacks in turn, until it gets through.
    const bool has_report = step > 0 && followed.state.empty();
    const Lines before = has_report ? everything_in(checker->report()) : Lines();
    const auto way = step % 3 == 0 ? Interrupter::Way::cancelling : Interrupter::Way::throwing;
    std::optional<Diff> diff;
    for (std::size_t call = step % 2 == 0 ? 0 : never; !diff; ++call) {
      diff =
          interrupter.interrupt_at(call, way, *checker, [&] { return checker->update({touched}); });
      if (!diff && has_report) {
        ASSERT_EQ(everything_in(checker->report()), before) << call;
      }
    }
    Checker cold(project_with_waivers(), {.threads = 1, .naive = step % 2 == 0});
    take_in(*diff, cold.check(), open);
    EXPECT_EQ(everything_in(checker->report()), everything_in(cold.report()));
    waived += cold.report().summary().waived;
    if (!followed.state.empty()) {
      checker->save();
    }
  }
  EXPECT_TRUE(waived > 0 || GetParam() > 3) << "the usual seeds must waive something";
}

/// A line of a report or a diff, up to the end of what identifies its finding.
std::string identity_in(const std::string& line) {
  return line.substr(
      0, std::min({line.find(R"(,"message")"), line.find(R"(,"change")"), line.size() - 1}));
}

void take_in(const std::string& jsonl, std::set<std::string>& open) {
  std::istringstream lines(jsonl);
  for (std::string line; std::getline(lines, line) && line.starts_with(R"({"rule")");) {
    EXPECT_TRUE(line.find(R"("change":"removed")") != std::string::npos
                    ? open.erase(identity_in(line)) == 1
                    : open.insert(identity_in(line)).second)
        << line;
  }
}

TEST_P(RandomReviews, TheDiffsOfWatchAddUpToAColdRun) {
  const std::string flags = " --rules rules.txt --data data --format jsonl --threads 2";
  Background watch("exec crosscheck watch 2>errors" + flags);
  std::set<std::string> open;
  take_in(read_pass(watch), open);
  for (int step = 0; step < 10 && !HasFailure(); ++step) {
    review.edit();
    std::set<std::string> cold;
    take_in(shell("crosscheck run" + flags).out, cold);

    // An edit may take no pass, or several.
    for (std::string pass; open != cold && pass != "no pass";) {
      pass = read_pass(watch);
      take_in(pass, open);
    }
    EXPECT_EQ(open, cold) << step;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomReviews, testing::Range(0, seed_count(4)));

}  // namespace
}  // namespace crosscheck::tests
