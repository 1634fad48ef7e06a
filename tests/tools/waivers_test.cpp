// Waivers, and how they, messages and blocked rules stay right as files change.

#include <filesystem>
#include <functional>
#include <map>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/review_steps.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class Waivers : public testing::Test {
 protected:
  Waivers() {
    write_file("crosscheck.toml", "definitions = ['rules.txt']\ndata = ['data']\n");
    write_file("rules.txt", R"(requirement r { n integer; note string; up r; }
@severity("error") @message("{a}: {a.note}") rule high (a: r) { a.n > 5 }
@depends_on(high) rule low (a: r) { a.n < 2 }
)");
    write_file("data/a.json", R"({"#": "A", "n": 9, "note": "old"}
{"#": "B", "n": 1}
)");
  }

  static Finished accept(const std::string& more) { return shell("crosscheck accept " + more); }
  static Finished run(const std::string& more = "") {
    return shell("crosscheck run --format jsonl " + more);
  }

  /// Edits the files step by step, and expects each step's diff from `next_diff`.
  static void follow_a_review(const std::function<std::string()>& next_diff) {
    const std::string high = R"({"rule":"high","records":["r@A"],"severity":"error",)";
    const std::string low = R"({"rule":"low","records":["r@B"],)";
    const std::string blocked =
        "{\"operation\":\"low\",\"status\":\"NOT_CHECKED\",\"blocked_by\":[\"high\"]}\n";
    const auto change = [](const char* kind, const char* cause) {
      return fmt::format("\"change\":\"{}\",\"edits\":[{{\"kind\":\"{}\"}}]}}\n", kind, cause);
    };

    edit_file("data/a.json", "old", "new");
    EXPECT_EQ(next_diff(), blocked);
    accept("high A --reason Fine");
    EXPECT_EQ(next_diff(), high + R"("message":"A: new",)" + change("removed", "waived") + low +
                               change("added", "checked"));
    edit_file("data/a.json", "new", "newer");
    EXPECT_EQ(next_diff(), "");
    edit_file("data/a.json", "9", "8");
    EXPECT_EQ(next_diff(), high + R"("message":"A: newer",)" + change("added", "unwaived") + low +
                               change("removed", "not_checked") + blocked);
    edit_file(waivers_file, "content =", "# content =");
    EXPECT_THAT(next_diff(), EndsWith(low + change("added", "checked")));
    edit_file("rules.txt", "{a}: ", "{a} says ");
    EXPECT_EQ(next_diff(), "");
    fs::remove(waivers_file);
    EXPECT_THAT(next_diff(), StartsWith(high + R"("message":"A says newer","change":"added")"));
    edit_file("data/a.json", "8", "3");
    EXPECT_THAT(next_diff(), StartsWith(high + R"("change":"removed","edits":[{"kind":"field")"));
  }

  Workspace workspace;
};

TEST_F(Waivers, AWaivedFindingIsCountedAndNeitherFailsNorBlocks) {
  EXPECT_EQ(run().exit_code, 1);
  EXPECT_EQ(accept("high A --reason 'It is fine'").out,
            "Accepted 1 finding in crosscheck-waivers.toml.\n");
  EXPECT_THAT(read_file(waivers_file), HasSubstr(R"(version = 1

[[waiver]]
rule = "high"
records = ["r@A"]
reason = "It is fine"
content = ")"));

  const Finished finished = run("--stats stats");
  EXPECT_EQ(finished.exit_code, 0);
  EXPECT_EQ(finished.err, "");
  EXPECT_EQ(finished.out, "{\"rule\":\"low\",\"records\":[\"r@B\"]}\n");
  EXPECT_THAT(read_file("stats"), HasSubstr(R"("waived":1,"lapsed_waivers":0,"unused_waivers":0)"));
  EXPECT_THAT(shell("crosscheck run").out, HasSubstr("1 finding in 2 requirements, 1 waived ("));
}

TEST_F(Waivers, AcceptingAllLeavesOpenWhatItUnblocks) {
  EXPECT_THAT(accept("--all --reason Baseline").out, StartsWith("Accepted 1 finding"));
  EXPECT_THAT(run().out, HasSubstr("low"));
  EXPECT_THAT(accept("low --all --reason Baseline").out, StartsWith("Accepted 1 finding"));
  EXPECT_EQ(run().out, "");
}

TEST_F(Waivers, AcceptTakesJustWhatItIsTold) {
  write_file("rules.txt", R"(requirement r { n integer; ups set<r>; }
@id("P") rule pair (a: r, b: r) { a.n == b.n }
revrule ring (all: list<r>) { size_of all == 3 }
revrule once (a: r, b: r) { a.n == b.n }
rule fails (a: r) { 1 / a.n > 0 }
@depends_on(pair) rule later (a: r) { true })");
  write_file("data/a.json", R"({"#": "A", "ups": ["X", "Y"]} {"#": "B"} {"#": "C", "n": 2})");
  for (const std::string taken : {"P B r@A", "once B A", "dangling_link A --detail 'ups -> r@Y'"}) {
    EXPECT_THAT(accept(taken + " --reason x").out, StartsWith("Accepted 1 finding")) << taken;
  }

  const std::string before = read_file(waivers_file);
  for (const auto& [arguments, complaint] : std::map<std::string, std::string>{
           {"pair B A --reason x", "waived already"},
           {"pair A C --reason x", "'pair' has no finding for A, C"},
           {"ring B C A --reason x", "several findings"},
           {"fails A --reason x", "an evaluation error cannot be waived"},
           {"later --all --reason x", "blocked by 'pair'"},
           {"piar A B --reason x", "did you mean 'pair'?"},
           {"pair A B", "needs a reason"},
           {"pair A B --reason ' '", "needs a reason"},
           {"pair A B --reason $'\\xff'", "not valid UTF-8"},
           {"pair --reason x", "or --all"},
           {"--prune --reason x", "accepts nothing"}}) {
    const Finished finished = accept(arguments);
    EXPECT_EQ(finished.exit_code, 2) << arguments;
    EXPECT_THAT(finished.err, HasSubstr(complaint));
  }
  EXPECT_EQ(read_file(waivers_file), before);
  EXPECT_EQ(run("--only pair,once,dangling_link").out,
            R"({"rule":"dangling_link","records":["r@A"],"detail":"ups -> r@X","severity":"error"}
{"rule":"pair","records":["r@A","r@B"]}
)");
}

TEST_F(Waivers, AcceptRefusesANameThatIsNoneOfTheRecords) {
  write_file("rules.txt", "requirement r {} requirement t {} rule pair (a: r, b: t) { true }");
  write_file("data/a.json", R"({"#": "A", "*": "r"} {"#": "A", "*": "t"})");
  EXPECT_THAT(accept("pair A X --reason x").err, HasSubstr("has no finding for A, X"));
  EXPECT_THAT(accept("pair A A --reason x").out, StartsWith("Accepted 1 finding"));
}

TEST_F(Waivers, AHandEditedFileKeepsItsCommentsAndLineEnds) {
  const std::string kept =
      "# Ours.\r\nversion = 1\r\n\r\n# About A.\r\n[[waiver]]  # see the minutes\r\n"
      "  records = [\r\n    'r@A',  # the pump\r\n  ]\r\n  reason = '''\r\nOld\r\nwords'''\r\n"
      "  # Checked twice.\r\n  content = 'stale'\r\n  rule = 'high'\r\n";
  write_file(waivers_file,
             kept +
                 "\r\n[[waiver]]\r\nrule = 'high'\r\nrecords = 'r@Z'\r\nreason = 'x'\r\n"
                 "\r\n[[waiver]]\r\nrule = 'gone'\r\nrecords = 'r@A'\r\nreason = 'x'\r\n"
                 "\r\n[[waiver]]\r\nrule = 'low'\r\nrecords = 'r@B'\r\nreason = 'x'\r\n"
                 "# The end.");
  EXPECT_EQ(
      run().err,
      R"(crosscheck-waivers.toml:5:1: warning: the waiver of 'high' for r@A has lapsed: what the rule reads has changed
  help: review the finding, and accept it again or fix it
crosscheck-waivers.toml:16:1: warning: the waiver of 'high' for r@Z is unused: there is no such finding
  help: remove it, or run 'crosscheck accept --prune'
crosscheck-waivers.toml:21:1: warning: the waiver of 'gone' for r@A is unused: no rule has this name
)");

  // Neither the lapsed waiver nor that of the blocked rule goes.
  EXPECT_THAT(accept("--prune").out, StartsWith("Removed 2 unused waivers"));
  const std::string pruned =
      kept + "\r\n[[waiver]]\r\nrule = 'low'\r\nrecords = 'r@B'\r\nreason = 'x'\r\n# The end.\r\n";
  EXPECT_EQ(read_file(waivers_file), pruned);

  accept("high A --reason New");
  EXPECT_EQ(read_file(waivers_file),
            with_replaced(with_replaced(pruned, "'''\r\nOld\r\nwords'''", "\"New\""), "'stale'",
                          "\"14580d19d5e6c704\""));
  const Finished finished = run();
  EXPECT_EQ(finished.out + finished.err, "");
}

TEST_F(Waivers, AFileThatIsWrongIsRefusedWithItsPlace) {
  const std::string start = "[[waiver]]\nrule = 'high'\n";
  for (const auto& [text, complaint] : std::map<std::string, std::string>{
           {"version = 2", ":1:11: error: this file is for a later version"},
           {"[[waiver]\n", "error: this is not valid TOML"},
           {start + "records = ['r@A']", ":1:1: error: this waiver has no 'reason'"},
           {start + "records = ['r@A']\nreason = ' '", ":4:10: error: this reason is empty"},
           {start + "records = ['A']\nreason = 'x'", ":3:11: error: a record here lacks its type"},
           {start + "records = []\nreason = 'x'", ":3:11: error: this waiver names no records"},
           {start + "raeson = 'x'", "did you mean 'reason'?"}}) {
    write_file(waivers_file, text);
    const Finished finished = run();
    EXPECT_EQ(finished.exit_code, 2) << text;
    EXPECT_THAT(finished.err, HasSubstr(complaint));
  }

  const std::string inline_tables = "waiver = [{rule = 'high', records = ['r@Z'], reason = 'x'}]\n";
  write_file(waivers_file, inline_tables);
  EXPECT_THAT(accept("high A --reason x").err, HasSubstr("cannot be edited as it is laid out"));
  EXPECT_EQ(read_file(waivers_file), inline_tables);
}

TEST_F(Waivers, HostileReasonsAndIdsComeBackAsTheyWere) {
  write_file("data/a.json", R"({"#": "A\"]\n\u001b@\\", "n": 9})");
  const std::string reason = "\"\n[[waiver]]\nrule = '''\\ \x1b[2J\x7f\t{} ö";
  Checker checker(project_with_waivers());
  checker.update();
  ASSERT_EQ(checker.accept({.reason = reason}), 1U);
  ASSERT_EQ(checker.check().summary().waived, 1U);
  Finding finding;
  checker.report().waived()->read(0, 0, finding);
  EXPECT_EQ(finding.reason, reason);

  const Finished explained = shell(R"(crosscheck explain high $'r@A"]\n\e@\\')");
  EXPECT_THAT(explained.out, HasSubstr(R"(it is waived: "\n[[waiver]])"));
  write_file("data/a.json", R"({"#": "B"})");
  EXPECT_THAT(explained.out + run().err + read_file(waivers_file), Not(HasSubstr("\x1b")));
}

TEST_F(Waivers, StayRightUnderWatch) {
  Background watch("exec crosscheck watch --format jsonl 2>errors");
  ASSERT_THAT(read_pass(watch), HasSubstr(R"("message":"A: old","change":"added")"));
  follow_a_review([&] { return read_pass(watch); });

  save_file(waivers_file, "[[waiver]");
  EXPECT_THAT(read_pass(watch), HasSubstr("crosscheck-waivers.toml:1:"));
  save_file(waivers_file, "[[waiver]]\nrule = 'low'\nrecords = ['r@B']\nreason = 'x'");
  EXPECT_THAT(read_pass(watch), HasSubstr(R"({"kind":"waived"})"));
}

TEST_F(Waivers, StayRightWithAState) {
  run("--state state");
  follow_a_review([] {
    std::string diff = run("--state state --diff").out;
    EXPECT_EQ(run("--state state").out, run().out);
    return diff;
  });
}

TEST_F(Waivers, StayRightSinceARevision) {
  const std::string commit =
      "git add -A && git -c user.name=test -c user.email=test@example.org -c commit.gpgsign=false "
      "commit -qm edit";
  ASSERT_EQ(shell("git init -q . && " + commit).exit_code, 0);
  follow_a_review([&] {
    std::string diff = run("--since HEAD").out;
    shell(commit);
    return diff;
  });
}

TEST_F(Waivers, ADiffNamesTheRecordThatALoopMet) {
  write_file("rules.txt", R"(requirement r { n integer; note string; }
/// It is not the highest.
rule beaten (a: r) { a.n > 5 && for any b: r (b.n > a.n) })");
  run("--state state");
  edit_file("data/a.json", "1", "12");
  EXPECT_THAT(shell("crosscheck run --state state --diff").out,
              StartsWith(R"(new note: beaten (1 finding)
  It is not the highest.

  1. A  r, data/a.json:1
     because r@B changed n: 1 -> 12
)"));
}

}  // namespace
}  // namespace crosscheck::tests
