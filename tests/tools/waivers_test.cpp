// Waivers, and how they, messages and blocked rules stay right as files change.

#include <array>
#include <filesystem>
#include <map>
#include <set>
#include <sstream>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/process.h"
#include "tests/support/random_rules.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

constexpr const char* waivers = "crosscheck-waivers.toml";

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  EXPECT_NE(at, std::string::npos) << from;
  return at == std::string::npos ? text : text.replace(at, from.size(), to);
}

/// By renaming, so that a watcher never sees half of it.
void save(const std::string& path, const std::string& text) {
  write_file(".saving", text);
  fs::rename(".saving", path);
}

void edit(const std::string& path, const std::string& from, const std::string& to) {
  save(path, replaced(read_file(path), from, to));
}

Project project() {
  return {.definitions = {"rules.txt"}, .data = {"data"}, .waivers = waivers};
}

/// The lines of the next pass, without the one that ends it.
std::string next_pass(Background& watch) {
  std::string lines;
  for (std::string line; !(line = watch.read_line()).empty();) {
    if (line.starts_with(R"({"event":)")) {
      return line.starts_with(R"({"event":"error")") ? line : lines;
    }
    lines += line + '\n';
  }
  return "no pass";
}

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

    edit("data/a.json", "old", "new");
    EXPECT_EQ(next_diff(), blocked);
    accept("high A --reason Fine");
    EXPECT_EQ(next_diff(), high + R"("message":"A: new",)" + change("removed", "waived") + low +
                               change("added", "checked"));
    edit("data/a.json", "new", "newer");
    EXPECT_EQ(next_diff(), "");
    edit("data/a.json", "9", "8");
    EXPECT_EQ(next_diff(), high + R"("message":"A: newer",)" + change("added", "unwaived") + low +
                               change("removed", "not_checked") + blocked);
    edit(waivers, "content =", "# content =");
    EXPECT_THAT(next_diff(), EndsWith(low + change("added", "checked")));
    edit("rules.txt", "{a}: ", "{a} says ");
    EXPECT_EQ(next_diff(), "");
    fs::remove(waivers);
    EXPECT_THAT(next_diff(), StartsWith(high + R"("message":"A says newer","change":"added")"));
    edit("data/a.json", "8", "3");
    EXPECT_THAT(next_diff(), StartsWith(high + R"("change":"removed","edits":[{"kind":"field")"));
  }

  Workspace workspace;
};

TEST_F(Waivers, AWaivedFindingIsCountedAndNeitherFailsNorBlocks) {
  EXPECT_EQ(run().exit_code, 1);
  EXPECT_EQ(accept("high A --reason 'It is fine'").out,
            "Accepted 1 finding in crosscheck-waivers.toml.\n");
  EXPECT_THAT(read_file(waivers), HasSubstr(R"(version = 1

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

  const std::string before = read_file(waivers);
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
  EXPECT_EQ(read_file(waivers), before);
  EXPECT_EQ(run("--only pair,once,dangling_link").out,
            R"({"rule":"dangling_link","records":["r@A"],"detail":"ups -> r@X","severity":"error"}
{"rule":"pair","records":["r@A","r@B"]}
)");
}

TEST_F(Waivers, AHandEditedFileKeepsItsCommentsAndLineEnds) {
  const std::string kept =
      "# Ours.\r\nversion = 1\r\n\r\n# About A.\r\n[[waiver]]  # see the minutes\r\n"
      "  records = [\r\n    'r@A',  # the pump\r\n  ]\r\n  reason = '''\r\nOld\r\nwords'''\r\n"
      "  # Checked twice.\r\n  content = 'stale'\r\n  rule = 'high'\r\n";
  write_file(waivers, kept +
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
  EXPECT_EQ(read_file(waivers), pruned);

  accept("high A --reason New");
  EXPECT_EQ(read_file(waivers), replaced(replaced(pruned, "'''\r\nOld\r\nwords'''", "\"New\""),
                                         "'stale'", "\"14580d19d5e6c704\""));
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
    write_file(waivers, text);
    const Finished finished = run();
    EXPECT_EQ(finished.exit_code, 2) << text;
    EXPECT_THAT(finished.err, HasSubstr(complaint));
  }

  const std::string inline_tables = "waiver = [{rule = 'high', records = ['r@Z'], reason = 'x'}]\n";
  write_file(waivers, inline_tables);
  EXPECT_THAT(accept("high A --reason x").err, HasSubstr("cannot be edited as it is laid out"));
  EXPECT_EQ(read_file(waivers), inline_tables);
}

TEST_F(Waivers, HostileReasonsAndIdsComeBackAsTheyWere) {
  write_file("data/a.json", R"({"#": "A\"]\n\u001b@\\", "n": 9})");
  const std::string reason = "\"\n[[waiver]]\nrule = '''\\ \x1b[2J\x7f\t{} ö";
  Checker checker(project());
  checker.update();
  ASSERT_EQ(checker.accept({.reason = reason}), 1U);
  ASSERT_EQ(checker.check().summary().waived, 1U);
  Finding finding;
  checker.report().waived()->read(0, 0, finding);
  EXPECT_EQ(finding.reason, reason);

  const Finished explained = shell(R"(crosscheck explain high $'r@A"]\n\e@\\')");
  EXPECT_THAT(explained.out, HasSubstr(R"(it is waived: "\n[[waiver]])"));
  write_file("data/a.json", R"({"#": "B"})");
  EXPECT_THAT(explained.out + run().err + read_file(waivers), Not(HasSubstr("\x1b")));
}

TEST_F(Waivers, StayRightUnderWatch) {
  Background watch("exec crosscheck watch --format jsonl 2>errors");
  ASSERT_THAT(next_pass(watch), HasSubstr(R"("message":"A: old","change":"added")"));
  follow_a_review([&] { return next_pass(watch); });

  save(waivers, "[[waiver]");
  EXPECT_THAT(next_pass(watch), HasSubstr("crosscheck-waivers.toml:1:"));
  save(waivers, "[[waiver]]\nrule = 'low'\nrecords = ['r@B']\nreason = 'x'");
  EXPECT_THAT(next_pass(watch), HasSubstr(R"({"kind":"waived"})"));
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
  edit("data/a.json", "1", "12");
  EXPECT_THAT(shell("crosscheck run --state state --diff").out,
              StartsWith(R"(new note: beaten (1 finding)
  It is not the highest.

  1. A  r, data/a.json:1
     because r@B changed n: 1 -> 12
)"));
}

// What makes a waiver lapse.

constexpr const char* linked_rules = R"(
type owner { name string; phone string; }
requirement r { id string; n integer; f float; note string; tags set<string>; steps list<integer>;
                limits map<string, boolean>; by owner; up r; }
requirement t { covers set<r>; level integer; note string; }
requirement run { of string; failed boolean; }
@message("{a.note}")
rule x (a: r) {
  a.n > 0 && a.f > 0 && size_of a.tags > 0 && "p" in a.tags && a.steps[0] > 0 && a.limits["k"] &&
  a.by.name != "" && a.up.n > 0 &&
  count c: t (for any e: run (e.failed && e.of == c.note) && a in c.covers && c.level > 0) > 0
})";

constexpr const char* linked_data = R"(
{"#": "A", "*": "r", ":": "Words.", "n": 1, "f": 0.5, "note": "a", "tags": ["p", "q"],
 "steps": [1, 2], "limits": {"k": true, "l": false}, "by": "O", "up": "B"}
{"#": "B", "*": "r", "n": 2, "note": "b", "f": 7.5}
{"#": "O", "*": "owner", "name": "Ops", "phone": "1"}
{"#": "T", "*": "t", "covers": ["A"], "level": 3, "note": "one"}
{"#": "U", "*": "t", "covers": ["B"], "level": 4, "note": "two"}
{"#": "E", "*": "run", "of": "one", "failed": true}
{"#": "F", "*": "run", "of": "two", "failed": true}
)";

class Lapsing : public testing::Test {
 protected:
  Lapsing() {
    write_file("rules.txt", linked_rules);
    write_file("data/a.json", linked_data);
    checker.update();
    checker.accept({.reason = "Reviewed"});
  }

  /// Planned, naive and updated checks must agree on it.
  bool lapses(const std::string& path, const std::string& from, const std::string& to) {
    const std::string before = read_file(path);
    edit(path, from, to);
    const Summary updated = checker.check().summary();
    for (const bool naive : {false, true}) {
      EXPECT_EQ(Checker(project(), {.naive = naive}).check().summary().waived, updated.waived)
          << to;
    }
    EXPECT_EQ(updated.waived + updated.lapsed_waivers, 1U) << to;
    save(path, before);
    return updated.lapsed_waivers > 0;
  }

  using Edits = std::vector<std::pair<std::string, std::string>>;

  Workspace workspace;
  Checker checker{project()};
};

// Users have stored such digests. If this fails, their waivers would all lapse.
TEST_F(Lapsing, TheDigestNeverChanges) {
  EXPECT_THAT(read_file(waivers), EndsWith("content = \"7d1871c7bd4288f9\"\n"));
}

TEST_F(Lapsing, OnWhatTheRuleReads) {
  for (const auto& [from, to] :
       Edits{{R"("n": 1)", R"("n": 5)"},
             {"0.5", "0.25"},
             {R"("q")", R"("z")"},
             {"[1, 2]", "[2, 1]"},
             {R"("l": false)", R"("l": true)"},
             {"Ops", "Dev"},
             {R"("n": 2)", R"("n": 3)"},
             {R"("level": 3)", R"("level": 9)"},
             {R"(["B"])", R"(["B", "A"])"},
             {R"({"#": "U")",
              R"({"#": "TWIN", "*": "t", "covers": ["A"], "level": 3, "note": "one"} {"#": "U")"},
             {R"("of": "two")", R"("of": "one")"}}) {
    EXPECT_TRUE(lapses("data/a.json", from, to)) << to;
  }
  EXPECT_TRUE(lapses("rules.txt", "a.n > 0", "a.n > 0 && a.note != \"\""));
}

TEST_F(Lapsing, OnNothingElse) {
  for (const auto& [from, to] :
       Edits{{"Words.", "Other words."},
             {R"("note": "a")", R"("note": "z")"},
             {R"("note": "b")", R"("note": "z")"},
             {"7.5", "8.5"},
             {R"("phone": "1")", R"("phone": "2")"},
             {R"(["p", "q"])", R"(["q", "p", "q"])"},
             {R"("k": true, "l": false)", R"("l": false, "k": true)"},
             {R"("n": 1, "f": 0.5)", R"("f": 5e-1, "n": 1)"},
             {R"("level": 4)", R"("level": 5)"},
             {R"("two", "failed": true)", R"("two", "failed": false)"},
             {R"({"#": "B")", R"({"#": "0", "*": "r", "n": 4, "tags": ["q"]} {"#": "B")"}}) {
    EXPECT_FALSE(lapses("data/a.json", from, to)) << to;
  }
  for (const auto& [from, to] : Edits{{"a.n > 0 && a.f > 0", "a.f > 0.1 && a.n != 0"},
                                      {"n integer; f float;", "f float; more string; n integer;"},
                                      {"{a.note}", "{a.by.phone}"}}) {
    EXPECT_FALSE(lapses("rules.txt", from, to)) << to;
  }

  const std::string data = linked_data;
  const std::size_t middle = data.find(R"({"#": "O")");
  write_file("data/a.json", data.substr(middle));
  write_file("data/deep/z.json", data.substr(0, middle));
  EXPECT_EQ(checker.check().summary().waived, 1U);
  EXPECT_EQ(Checker(project()).check().summary().waived, 1U);
}

TEST_F(Lapsing, AlongARecursionThroughLoopsInACycle) {
  write_file("rules.txt", R"(requirement r { id string; n integer; up r; }
rule x (a: r) { a.id == "A" && above(a) }
function above (a: r) -> boolean { for any c: r (c.up == a && (c.n > 5 || above(c))) })");
  write_file("data/a.json", R"({"#": "A", "up": "C"} {"#": "B", "up": "A"}
{"#": "C", "up": "B", "n": 6} {"#": "D", "n": 1})");
  fs::remove(waivers);
  checker.update();
  ASSERT_EQ(checker.accept({.reason = "Reviewed"}), 1U);
  EXPECT_TRUE(lapses("data/a.json", "6", "7"));
  EXPECT_FALSE(lapses("data/a.json", "1", "2"));
}

// Random edits of data and waivers.

constexpr const char* random_rules = R"(
requirement r { id string; n integer; note string; up r; }
@message("{a} {a.note} {a.up.note}") rule high (a: r) { a.n == 5 }
@message("{filter c: r (c.up == a)} {count c: r (c.note == a.note)}")
rule parent (a: r) { count c: r (c.up == a && c.n > 1) > 1 }
@depends_on(high) @message("{a} {b.note}") revrule same (a: r, b: r) { a.n == b.n }
@depends_on(dangling_link) @message("{count c: r (c.n == a.n)}") rule ring (a: r) { reaches(a, a, up) }
@depends_on(parent, ring) rule leaf (a: r) { !for any c: r (c.up == a) && a.up.n < 3 }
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

    Checker checker(project(), {.threads = 1});
    const std::vector<RuleSummary>& rules = checker.check().summary().rules;
    const RuleSummary& rule = rules[pick(rules.size())];
    if (kind == 6) {
      checker.prune_waivers();
    } else if (kind == 7) {
      const std::string text = read_file(waivers);
      save(waivers, text.substr(0, text.rfind("[[waiver]]")));
    } else {
      checker.accept({.reason = "Reviewed", .rule = rule.findings > 0 ? rule.name : ""});
    }
    return waivers;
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
    save(path_of(record), fmt::format(R"({{"#": "R{}", "n": {}, "note": "{}", "up": "R{}"}})",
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

Lines all_of(const Report& report) {
  const Summary& summary = report.summary();
  Lines lines{
      fmt::format("{} {} {}", summary.waived, summary.lapsed_waivers, summary.unused_waivers)};
  for (const RuleSummary& rule : summary.rules) {
    lines.push_back(
        fmt::format("{} {} {}", rule.name, rule.waived, fmt::join(rule.blocked_by, " ")));
  }
  const FindingSet none;
  merge(report, report.waived() != nullptr ? *report.waived() : none,
        [&](const RuleSummary& rule, Finding& finding, Having /*having*/) {
          lines.push_back(fmt::format(
              "{}: {} {} {}", describe(rule.name, finding), finding.message, finding.reason,
              flattened(report.explain(rule.name, finding).value_or(Step()))));
        });
  return lines;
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
  Project followed = project();
  followed.state = GetParam() % 2 == 1 ? "state" : "";
  std::optional<Checker> checker;
  std::set<std::string> open;
  std::size_t waived = 0;
  for (int step = 0; step < 40 && !HasFailure(); ++step) {
    SCOPED_TRACE(step);
    const std::string touched = review.edit();
    if (!checker || !followed.state.empty()) {
      checker.emplace(followed, Options{.threads = 2});
    }
    const Diff diff = checker->update({touched});
    Checker cold(project(), {.threads = 1, .naive = step % 2 == 0});
    take_in(diff, cold.check(), open);
    EXPECT_EQ(all_of(checker->report()), all_of(cold.report()));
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
  take_in(next_pass(watch), open);
  for (int step = 0; step < 10 && !HasFailure(); ++step) {
    review.edit();
    std::set<std::string> cold;
    take_in(shell("crosscheck run" + flags).out, cold);

    // An edit may take no pass, or several.
    for (std::string pass; open != cold && pass != "no pass";) {
      pass = next_pass(watch);
      take_in(pass, open);
    }
    EXPECT_EQ(open, cold) << step;
  }
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomReviews, testing::Range(0, seed_count(4)));

}  // namespace
}  // namespace crosscheck::tests
