// The real program when it runs out of something, or is kept from it.

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

class Exhaustion : public testing::Test {
 protected:
  /// Runs in 2 GiB of addresses or less, of which AddressSanitizer would need terabytes.
  static Finished capped(const std::string& line, int mebibytes = 2048) {
    return shell(fmt::format("ulimit -v {}; {}", mebibytes * 1024, line));
  }

  void SetUp() override {
#ifdef __SANITIZE_ADDRESS__
    GTEST_SKIP();
#endif
  }

  static void write_project(const std::string& rules, int records, const std::string& fields = "") {
    write_file("crosscheck.toml", "definitions = ['rules.txt']\ndata = ['data']\n");
    write_file("rules.txt", "requirement r { n integer; l list<integer>; }\n" + rules);
    std::string data;
    for (int i = 0; i < records; ++i) {
      data += fmt::format(R"({{"#": "{0}", "n": {0}{1}}})", i, fields) + '\n';
    }
    write_file("data/a.json", data);
  }

  static void expect_end(const Finished& finished, int exit_code, const std::string& message) {
    EXPECT_EQ(finished.exit_code, exit_code) << finished.err;
    EXPECT_THAT(finished.out + finished.err, HasSubstr(message));
  }

  Workspace workspace;
};

TEST_F(Exhaustion, DeepNesting) {
  write_project("", 1, R"(, "l": )" + repeated("[", 1'000'000) + repeated("]", 1'000'000));
  expect_end(capped("crosscheck run"), 2, "data/a.json:1:");
  write_project("rule x (a: r) { " + repeated("(", 100'000), 1);
  expect_end(capped("crosscheck run"), 2, "rules.txt:2:");
}

TEST_F(Exhaustion, ALoopWithoutEnd) {
  write_project("rule x (a: r) { for all i from 0 to 9000000000000000000 (i + a.n >= 0) }", 3);
  expect_end(capped("crosscheck run"), 3, "work past the step limit");
}

TEST_F(Exhaustion, ARuleThatRunsAwayOnEveryPairStopsAtTheSameOneEveryWay) {
  write_project(R"(function f (n: integer) -> boolean { n == 0 || (f(n - 1) && f(n - 1 + 0 * n)) }
rule x (a: r, b: r) { b.n % 3 == 0 || f(100 + a.n * b.n % 7) })",
                20'000);
  const Finished planned = capped("crosscheck run --format jsonl");
  expect_end(planned, 3, "'x' is incomplete: it stopped after its first");
  EXPECT_EQ(shell("grep -c 'step limit' <<'END'\n" + planned.out + "END").out, "32\n");
  EXPECT_EQ(capped("crosscheck run --format jsonl --naive --threads 1").out, planned.out);
}

TEST_F(Exhaustion, LoopsInsideLoops) {
  const std::string list = R"(, "l": [1)" + repeated(", 1", 999) + ']';
  write_project(
      R"(function f (l: list<integer>, n: integer) -> boolean { for all x in l (for all y in l (x + y + n > 0)) }
rule deep (a: r) { for all x in a.l (for all y in a.l (f(a.l, x * y + a.n))) }
rule plain (a: r) { a.n == 1 && f(a.l, 0) })",
      40, list);
  const std::string expected =
      R"({"rule":"deep","records":[],"error":"work past the step limit at rules.txt:3:20"}
{"rule":"plain","records":["r@1"]}
)";
  const std::string options =
      " --format jsonl --report r.html --report r.sarif --report r.xml "
      "--report r.csv --report r.dot --report r.md --report r.txt";
  expect_end(capped("crosscheck run --state state" + options), 3, expected);
  expect_end(capped("crosscheck run --naive --shard 1/1 -o 1; crosscheck merge 1" + options), 3,
             expected);

  write_project(read_file("rules.txt").substr(read_file("rules.txt").find("function")), 40);
  expect_end(capped("crosscheck run --state state --diff --format jsonl"), 0,
             R"("records":[],"error":"work past)");
}

TEST_F(Exhaustion, ABatchMayTakeMorePassesThanATuple) {
  write_project("rule wide (a: r) { for all x in a.l (for all y in a.l (x + y != a.n)) }", 300,
                R"(, "l": [1)" + repeated(", 1", 999) + ']');
  expect_end(capped("crosscheck run --naive"), 0, "299 findings");
}

TEST_F(Exhaustion, ARuleThatHoldsForAllPairs) {
  write_project("rule all (a: r, b: r) { true }", 20'000);
  expect_end(capped("crosscheck run"), 3, "it stopped after its first 10,000,000 findings");
}

TEST_F(Exhaustion, MemoryLeavesTheReportAndTheState) {
  write_project("rule some (a: r, b: r) { a.n < 1 }", 20'000);
  const std::string nightly = "crosscheck run --threads 2 --state state --diff -o report.txt";
  ASSERT_EQ(shell(nightly).exit_code, 0);
  const std::string before = shell("cksum report.txt state/*").out;

  write_project("rule some (a: r, b: r) { true }", 20'000);
  expect_end(capped(nightly + " --max-findings 1000000000", 300), 2, "out of memory");
  EXPECT_EQ(shell("cksum report.txt state/*").out, before);
}

TEST_F(Exhaustion, MoreThreadsThanThereIsRoomFor) {
  write_project("rule x (a: r, b: r) { (a.n * b.n) % 100000 == 1 }", 20'000);
  const Finished finished = capped("crosscheck run --threads 1024", 300);
  if (finished.exit_code != 0) {  // the work may be done before they have all started
    expect_end(finished, 2, "error: ");
  }
  EXPECT_EQ(capped("crosscheck run --threads 64").exit_code, 0);
}

TEST_F(Exhaustion, AClosedPipeLeavesTheState) {
  write_project("rule x (a: r) { true }", 20'000);
  expect_end(shell("set -o pipefail; crosscheck run --format jsonl --state state | true"), 2,
             "cannot write to standard output: Broken pipe");
  EXPECT_EQ(shell("ls state").out, "");
}

TEST_F(Exhaustion, AFullDeviceIsAnErrorOfEveryCommand) {
  write_project("rule x (a: r) { true }", 1);
  write_file("c.json", R"({"c": "n == 0"})");
  write_file("s.vld", "");
  shell(
      "crosscheck run --shard 1/1 -o 1.shard; crosscheck run --format jsonl -o a.jsonl; : "
      ">b.jsonl");
  for (const char* command :
       {"--help", "--version", "run", "run --shard 1/1", "merge 1.shard", "watch", "lint",
        "explain x 0", "diff b.jsonl a.jsonl", "eval 1", "match c.json data/a.json",
        "validate s.vld c.json", "generate N --seed 1"}) {
    SCOPED_TRACE(command);
    expect_end(shell(fmt::format("crosscheck {} >/dev/full", command)), 2, "No space left");
  }
}

TEST_F(Exhaustion, AnUnreadableFileLeavesTheReport) {
  write_project("rule x (a: r) { true }", 1);
  write_file("report.txt", "earlier");
  write_file("crosscheck-waivers.toml", "");
  write_file("data/more/b.json", "");
  const char* as_user =
      ::geteuid() == 0 ? "setpriv --bounding-set=-dac_override,-dac_read_search" : "";
  for (const std::string path :
       {"data/a.json", "data/more", "rules.txt", "crosscheck-waivers.toml", "crosscheck.toml"}) {
    const Finished finished =
        shell(fmt::format("chmod 0 {}; {} crosscheck run -o report.txt", path, as_user));
    shell("chmod 700 " + path);
    expect_end(finished, 2, path + ": error: cannot ");
    EXPECT_THAT(finished.err, HasSubstr("Permission denied"));
  }
  EXPECT_EQ(read_file("report.txt"), "earlier");
}

}  // namespace
}  // namespace crosscheck::tests
