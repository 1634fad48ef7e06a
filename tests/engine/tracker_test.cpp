// What an update costs, in tuples evaluated and files parsed, and what it names as the cause.

#include <filesystem>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/fake_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;

constexpr std::size_t count = 100;

class Tracker : public testing::Test {
 protected:
  Tracker() {
    write_file("rules.txt", R"(
type part { name string; mass integer; note string; }
type person { id string; team string; phone string; boss person; }
requirement r { n integer; note string; part part; spares set<part>; owner person; }
function twice (n: integer) -> integer { 2 * n }
rule sweep (a: r, b: r) { a.n * b.n == 7000 + a.n }
rule named (a: r) { a.part.name == "pump" }
rule heavy (a: r) { for any p in a.spares (twice(p.mass) > 100) }
rule led (a: r) { a.owner.boss.team == "safety" }
)");
    for (std::size_t i = 0; i < count; ++i) {
      write_file(
          fmt::format("data/r{}.json", i),
          fmt::format(
              R"({{"#": "R{0}", "*": "r", ":": "Text.", "n": {0}, "note": "a", "part": "P{1}", "spares": ["P{2}", "P9"], "owner": "{3}"}})",
              i, i % 4, 4 + i % 5, i < 3 ? "Ann" : "Bob"));
    }
    for (std::size_t i = 0; i < 10; ++i) {
      write_file(fmt::format("data/p{}.json", i),
                 fmt::format(
                     R"({{"#": "P{0}", "*": "part", "name": "p{0}", "mass": 1, "note": "a"}})", i));
    }
    write_file("data/people.json", R"({"#": "Ann", "*": "person", "boss": "Cy", "team": "ann"}
{"#": "Bob", "*": "person", "boss": "Bob"}
{"#": "Cy", "*": "person", "boss": "Ann", "team": "cy", "phone": "1"})");
    checker.update();
  }

  Diff edit(const std::string& path, const std::string& from, const std::string& to) {
    std::string text = read_file(path);
    write_file(path, text.replace(text.find(from), from.size(), to));
    return checker.update();
  }

  /// "rule:tuples" for each rule that evaluated any.
  Lines work() const {
    Lines lines;
    for (const RuleSummary& rule : checker.report().summary().rules) {
      if (rule.evaluated > 0) {
        lines.push_back(fmt::format("{}:{}", rule.name, rule.evaluated));
      }
    }
    return lines;
  }

  static std::vector<Edit> edits_of_first(const Report& report) {
    Finding finding;
    report.read(0, 0, finding);
    return finding.edits;
  }

  std::size_t files_parsed() const { return checker.report().summary().files_parsed; }

  Workspace workspace;
  Checker checker{current_project()};
};

class NaiveTracker : public Tracker {
 protected:
  // Without filters, the count of tuples shows exactly which records were dirty.
  NaiveTracker() {
    checker = Checker(current_project(), {.naive = true});
    checker.update();
  }
};

TEST_F(NaiveTracker, WhatNoRuleReadsEvaluatesNothing) {
  for (const auto& [path, from, to] :
       std::vector<std::array<std::string, 3>>{{"data/r1.json", R"("a")", R"("b")"},
                                               {"data/r1.json", "Text.", "Other text."},
                                               {"data/r1.json", "{", "\n\n {  "},
                                               {"data/p9.json", R"("a")", R"("b")"},
                                               {"data/p9.json", R"("p9")", R"("pump")"},
                                               {"data/p0.json", "1", "99"},
                                               {"data/people.json", R"("1")", R"("2")"},
                                               {"data/people.json", R"("ann")", R"("safety")"}}) {
    edit(path, from, to);
    EXPECT_THAT(work(), IsEmpty()) << path << ' ' << to;
    EXPECT_EQ(files_parsed(), 1);
  }
  EXPECT_EQ(checker.report().find("r@R1")->sentence, "Other text.");
  EXPECT_EQ(checker.report().find("r@R1")->place.line, 3);
}

TEST_F(NaiveTracker, ASharedRecordDirtiesThoseThatReadIt) {
  const Diff diff = edit("data/p0.json", "p0", "pump");
  EXPECT_THAT(work(), ElementsAre("named:25"));
  EXPECT_THAT(edits_of_first(*diff.added), ElementsAre(Edit{Edit::Kind::field_changed, "part@P0",
                                                            "name", R"("p0")", R"("pump")"}));

  edit("data/p4.json", "1", "99");
  EXPECT_THAT(work(), ElementsAre("heavy:20"));

  const Diff led = edit("data/people.json", R"("cy")", R"("safety")");
  EXPECT_THAT(work(), ElementsAre("led:3"));
  EXPECT_THAT(edits_of_first(*led.added), ElementsAre(Edit{Edit::Kind::field_changed, "person@Cy",
                                                           "team", R"("cy")", R"("safety")"}));
}

TEST_F(Tracker, OneEditUnderASweepEvaluatesItsOwnPairs) {
  const Diff diff = edit("data/r1.json", R"("n": 1)", R"("n": 7000)");
  EXPECT_THAT(work(), ElementsAre(fmt::format("sweep:{}", 2 * (count - 1))));
  EXPECT_THAT(describe(*diff.added), ElementsAre("sweep r@R1 r@R2"));
}

TEST_F(Tracker, AnEditedFunctionRerunsTheRulesThatUseIt) {
  const Diff diff = edit("rules.txt", "2 * n", "200 * n");
  EXPECT_THAT(work(), ElementsAre("heavy:100"));
  EXPECT_EQ(files_parsed(), 0);
  EXPECT_THAT(edits_of_first(*diff.added), ElementsAre(Edit{Edit::Kind::rule_changed}));

  edit("rules.txt", "rule sweep (a: r, b: r) { a.n * b.n == 7000 + a.n }",
       "// A comment.\nrule sweep (x: r, y: r) { x.n*y.n == 7000 + x.n }");
  EXPECT_THAT(work(), IsEmpty());
}

TEST_F(Tracker, MovedAndRewrittenFilesAreNotParsed) {
  std::filesystem::rename("data/r1.json", "data/moved.json");
  write_file("data/r2.json", read_file("data/r2.json"));
  checker.update();
  EXPECT_EQ(files_parsed(), 0);
  EXPECT_THAT(work(), IsEmpty());
  EXPECT_EQ(checker.report().find("r@R1")->place.path, "data/moved.json");
  EXPECT_TRUE(checker.update().is_idle);
}

TEST_F(Tracker, DanglingLinksNameWhatWasRemoved) {
  std::filesystem::remove("data/p4.json");
  const Diff diff = checker.update({"data/p4.json"});
  EXPECT_EQ(diff.added->summary().findings, 20);
  EXPECT_THAT(edits_of_first(*diff.added),
              ElementsAre(Edit{Edit::Kind::record_removed, "part@P4"}));
}

TEST_F(Tracker, AFailedUpdateKeepsTheReportAndForgetsNothing) {
  const Lines before = describe(checker.report());
  write_file("data/p0.json", R"({"#": "P0", "*": "part", "name": "pump"})");
  const std::string sound = read_file("data/r5.json");
  write_file("data/r5.json", "{");
  EXPECT_THROW(checker.update({"data/p0.json", "data/r5.json"}), InputError);
  EXPECT_EQ(describe(checker.report()), before);

  write_file("data/r5.json", sound);
  EXPECT_EQ(checker.update({"data/r5.json"}).added->summary().findings, 25);
}

TEST(TrackerWithWaivers, TheirFileIsReadOnlyWhenItHasChanged) {
  const Workspace workspace;
  const auto files = std::make_shared<FakeFiles>();
  const auto waiver_for = [](const char* record) {
    return fmt::format("[[waiver]]\nrule = 'big'\nrecords = ['r@{}']\nreason = 'Meant'\n", record);
  };
  files->write("rules.txt", "requirement r { n integer; } rule big (a: r) { a.n > 1 }");
  files->write("a.json", R"({"#": "A", "n": 2})");
  files->write("waivers.toml", waiver_for("A"));
  files->wait(10);
  const auto nightly = [&] {
    Checker checker({.definitions = {"rules.txt"},
                     .data = {"a.json"},
                     .state = "state",
                     .waivers = "waivers.toml",
                     .files = files});
    Lines open = describe(checker.check());
    checker.save();
    return open;
  };
  EXPECT_THAT(nightly(), IsEmpty());

  files->write("a.json", R"({"#": "A", "n": 2} {"#": "B", "n": 2})");
  EXPECT_THAT(nightly(), ElementsAre("big r@B"));
  EXPECT_EQ(files->reads("waivers.toml"), 1);

  files->write("waivers.toml", waiver_for("B"));
  EXPECT_THAT(nightly(), ElementsAre("big r@A"));
}

TEST(TrackerOnLinks, ACycleIsRefusedAndRecoveredFrom) {
  const Workspace workspace;
  write_file("rules.txt", "requirement r { next r; } rule last (a: r) { is_null a.next }");
  write_file("data/a.json", R"({"#": "A", "next": "B"} {"#": "B"})");
  Checker checker(current_project());
  checker.update();

  write_file("data/a.json", R"({"#": "A", "next": "B"} {"#": "B", "next": "A"})");
  EXPECT_THROW(checker.update(), InputError);
  EXPECT_THROW(checker.update(), InputError);
  EXPECT_THAT(describe(checker.report()), ElementsAre("last r@B"));

  write_file("data/a.json", R"({"#": "A"} {"#": "B", "next": "A"})");
  const Diff diff = checker.update();
  EXPECT_THAT(describe(*diff.added), ElementsAre("last r@A"));
  EXPECT_THAT(describe(*diff.removed), ElementsAre("last r@B"));
}

}  // namespace
}  // namespace crosscheck::tests
