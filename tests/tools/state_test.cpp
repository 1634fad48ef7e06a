// `run --state`, with the real program, through damage, kills and full disks.

#include <csignal>
#include <filesystem>
#include <thread>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

constexpr const char* cold_run = "crosscheck run --rules rules.txt --data data --format jsonl";

class State : public testing::Test {
 protected:
  State() {
    write_file("rules.txt", "requirement r { n integer; } rule high (a: r) { a.n > 5 }");
    write_file("data/a.json", R"({"#": "A", "n": 9} {"#": "B", "n": 1})");
    write_file("data/b.json", R"({"#": "C", "n": 1})");
  }

  /// Enough records for the cache to have a base, and the findings a file of changes.
  static void add_many(int count, int n = 7) {
    std::string text;
    for (int i = 0; i < count; ++i) {
      text += fmt::format("{{\"#\": \"M{}\", \":\": \"{:100}\", \"n\": {}}}\n", i, i, n);
    }
    write_file("data/many.json", text);
  }

  static Finished nightly(const std::string& more = "--diff") {
    return shell(fmt::format("{} --state state --stats stats.json {}", cold_run, more));
  }
  static std::string stats() { return read_file("stats.json"); }

  static void flip_a_byte(const fs::path& path) {
    std::string bytes = read_file(path);
    bytes[bytes.size() / 2] ^= 1;
    write_file(path, bytes);
  }

  static fs::path base_of_cache() {
    for (const fs::directory_entry& entry : fs::directory_iterator("state")) {
      if (entry.path().filename().string().starts_with("cache-")) {
        return entry.path();
      }
    }
    return "no base";
  }

  Workspace workspace;
};

TEST_F(State, ADiffNamesItsEditsAndOnlyNewFindingsFail) {
  EXPECT_EQ(nightly().out, "{\"rule\":\"high\",\"records\":[\"r@A\"],\"change\":\"added\"}\n");
  EXPECT_EQ(nightly("--diff --fail-on note").exit_code, 0);
  EXPECT_THAT(stats(), HasSubstr(R"("files_parsed":0,"evaluated":0,)"));
  EXPECT_EQ(nightly("--fail-on note").exit_code, 1);

  write_file("data/a.json", R"({"#": "B", "n": 6})");
  const Finished finished = nightly("--diff --fail-on note");
  EXPECT_EQ(
      finished.out,
      R"({"rule":"high","records":["r@A"],"change":"removed","edits":[{"kind":"removed","record":"r@A"}]}
{"rule":"high","records":["r@B"],"change":"added","edits":[{"kind":"field","record":"r@B","field":"n","old":1,"new":6}]}
)");
  EXPECT_EQ(finished.exit_code, 1);
  EXPECT_EQ(finished.err, "");
  EXPECT_THAT(stats(), HasSubstr(R"("files_parsed":1,"evaluated":1,)"));
}

TEST_F(State, AnEditThatKeepsSizeAndTimeIsSeen) {
  std::this_thread::sleep_for(std::chrono::milliseconds(2100));  // until its stamp is trusted
  nightly();
  const fs::file_time_type time = fs::last_write_time("data/b.json");
  write_file("data/b.json", R"({"#": "C", "n": 7})");
  fs::last_write_time("data/b.json", time);
  EXPECT_THAT(nightly().out, HasSubstr("r@C"));
}

TEST_F(State, AFreshCheckoutElsewhereReusesIt) {
  nightly();
  const Finished finished = shell(
      "mkdir other && cp -r data rules.txt state other && crosscheck run --rules "
      "$PWD/other/rules.txt "
      "--data $PWD/other/data --state other/state --diff --format jsonl --stats stats.json");
  EXPECT_EQ(finished.out + finished.err, "");
  EXPECT_THAT(stats(), HasSubstr(R"("files_parsed":0,"evaluated":0,)"));
}

TEST_F(State, ChangedOptionsAreNoticed) {
  write_file("rules.txt",
             "requirement r { n integer; } rule one (r) { true } rule lists (list<r>) { true }");
  for (const std::string options :
       {"--max-length 1", "--max-length 3", "--max-findings 2", "--naive", ""}) {
    EXPECT_EQ(nightly(options).out, shell(fmt::format("{} {}", cold_run, options)).out) << options;
  }
}

TEST_F(State, TheFindingsOutliveTheCacheAndTheCacheTheFindings) {
  add_many(40'000);
  nightly();
  int n = 1;
  for (const auto& [damage, message] : std::vector<std::pair<std::function<void()>, std::string>>{
           {[] { flip_a_byte("state/cache"); }, "the cache is damaged; rebuilding"},
           {[] { flip_a_byte(base_of_cache()); }, "the cache is damaged; rebuilding"},
           {[] { fs::resize_file(base_of_cache(), 100); }, "the cache is damaged; rebuilding"},
           {[] { fs::remove(base_of_cache()); }, "the cache cannot be read in full; rebuilding"},
           {[] { write_file("state/cache", ""); }, "the cache is damaged; rebuilding"},
           {[] { fs::remove("state/cache"); }, "the cache is missing; rebuilding"},
           {[] { flip_a_byte("state/findings.changes"); },
            "findings are damaged; rebuilding them from the cache"},
           {[] { flip_a_byte("state/findings"); },
            "findings are damaged; rebuilding them from the cache"},
           {[] { fs::remove("state/findings"); },
            "findings are missing; rebuilding them from the cache"}}) {
    damage();
    n = 10 - n;
    write_file("data/b.json", fmt::format(R"({{"#": "C", "n": {}}})", n));
    const Finished finished = nightly("--diff | cut -d, -f2,3 | tr -d '}'");
    EXPECT_THAT(finished.err, HasSubstr(message));
    EXPECT_EQ(finished.out,
              fmt::format("\"records\":[\"r@C\"],\"change\":\"{}\"\n", n > 5 ? "added" : "removed"))
        << message;
  }
  EXPECT_EQ(nightly("").out, shell(cold_run).out);
}

// So large that the snapshot gives up on saving differences, and starts again with a base.
TEST(LargeState, KeepsItsIndexes) {
  const Workspace workspace;
  write_file("rules.txt", R"(requirement r { n integer; }
    revrule ring (rs: list<r>) { for all i from 0 to size_of rs (rs[i].n + 1 == rs[(i + 1) % size_of rs].n) })");
  std::string data;
  for (int i = 0; i < 60'000; ++i) {
    data += fmt::format(R"({{"#": "{0}", "n": {0}}})", i);
  }
  write_file("data/a.json", data);

  const std::string line = fmt::format("{} --state state --stats stats.json", cold_run);
  ASSERT_EQ(shell(line + " && ls state/cache-* && " + line).exit_code, 0);
  EXPECT_THAT(read_file("stats.json"), HasSubstr(R"("files_parsed":0,"evaluated":0,)"));
}

TEST_F(State, LeavesTheUsersFilesAlone) {
  write_file("findings", "my notes");
  const Finished finished = shell(fmt::format("{} --state .", cold_run));
  EXPECT_EQ(finished.exit_code, 2);
  EXPECT_THAT(finished.err, HasSubstr("the state would replace this file"));
  EXPECT_EQ(read_file("findings"), "my notes");
}

// A file of version 1, which every later version must read.
TEST_F(State, FindingsOfVersionOneAreRead) {
  write_file("state/findings",
             "crosscheck findings 1\ngeneration 0000000000000001\ncontinues 0000000000000000\n"
             "rule\thigh\tnote\n+\t\t\tr@A\n+\t\toverflow at rules.txt:1:1\tr@x\\ty\n"
             "checksum 4e2d9a3a6d54504a\n");
  EXPECT_EQ(
      nightly().out,
      R"({"rule":"high","records":["r@x\u0009y"],"error":"overflow at rules.txt:1:1","change":"removed"})"
      "\n");
}

TEST_F(State, ItDoesNotAdvancePastAFailedReportOrAFullDisk) {
  nightly();
  write_file("data/b.json", R"({"#": "C", "n": 7})");
  EXPECT_EQ(nightly("--diff > /dev/full").exit_code, 2);
  EXPECT_THAT(shell(fmt::format("(ulimit -f 0; {} --state state --diff; echo exit $?) 2>&1 | cat",
                                cold_run))
                  .out,
              HasSubstr("state/findings: error: cannot write the file: File too large\nexit 2"));
  EXPECT_THAT(nightly().out, HasSubstr("r@C"));
}

TEST_F(State, ACacheThatCannotBeSavedOnlyCostsTime) {
  nightly();
  write_file("data/b.json", R"({"#": "C", "n": 7})");
  EXPECT_THAT(shell(fmt::format("(ulimit -f 1; {} --state state --diff; echo exit $?) 2>&1 | cat",
                                cold_run))
                  .out,
              HasSubstr("more to check\nexit 0"));

  const Finished next = nightly();
  EXPECT_EQ(next.out, "");
  EXPECT_THAT(next.err, HasSubstr("the cache is not of the last run"));
}

TEST_F(State, TwoRunsAtOnceTakeTurns) {
  add_many(20'000);
  const Finished both = shell(fmt::format(
      "for i in 1 2; do {} --state state --diff > out$i & done; wait; cat out1 out2 | wc -l",
      cold_run));
  EXPECT_EQ(both.out, "20001\n");
  EXPECT_EQ(nightly().err, "");
}

// A run saves after it has printed, so its last line tells when to start aiming at it.
TEST_F(State, AKillWhileSavingLosesNoChange) {
  add_many(30'000, 1);
  nightly();
  int killed = 0;
  for (int round = 1; round <= 16; ++round) {
    add_many(30'000, round % 4 == 0 ? round / 4 : 1);  // now and then enough for a new base
    write_file("data/b.json", fmt::format(R"({{"#": "Z{}", "n": 7}})", round));
    const std::string added =
        fmt::format(R"({{"rule":"high","records":["r@Z{}"],"change":"added")", round);

    Background victim(fmt::format("exec {} --state state --diff 2>/dev/null", cold_run));
    for (std::string line = "first"; !line.empty() && !line.starts_with(added);) {
      line = victim.read_line();
    }
    std::this_thread::sleep_for(std::chrono::microseconds(20 * round * round * round));
    victim.signal(SIGKILL);
    killed += victim.wait() == -1 ? 1 : 0;

    const Finished next = nightly();
    ASSERT_EQ(next.exit_code, 0) << next.err;
    EXPECT_TRUE(next.out.empty() || next.out.find(added) != std::string::npos) << next.out;
    EXPECT_THAT(next.err, testing::Not(HasSubstr("damaged")));
    ASSERT_EQ(nightly("").out, shell(cold_run).out);
  }
  EXPECT_GT(killed, 0);
}

}  // namespace
}  // namespace crosscheck::tests
