// `diff OLD NEW` and `run --since`, with the real program.

#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/repository.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;
using testing::StartsWith;

TEST(DiffCommand, ComparesIdentitiesInAnyOrder) {
  const Workspace workspace;
  write_file("old", R"({"rule":"b","records":["r@A"],"error":"overflow at rules.txt:1:1"}
{"rule":"a","records":["r@B","r@A"]}
{"rule":"a","records":["r@C"],"error":"overflow"}
)");
  write_file("new", R"({"rule":"a","records":["r@C"]}
{"rule":"b","records":["r@A"],"error":"overflow at rules.txt:9:1","message":"unknown keys are no part of it"}
{"rule":"dangling_link","records":["r@A"],"detail":"up -> r@X","severity":"error"})");

  const Finished finished = shell("crosscheck diff old new --format jsonl");
  EXPECT_EQ(finished.exit_code, 1);
  EXPECT_EQ(finished.out, R"({"rule":"a","records":["r@B","r@A"],"change":"removed"}
{"rule":"a","records":["r@C"],"change":"added"}
{"rule":"a","records":["r@C"],"error":"overflow","change":"removed"}
{"rule":"dangling_link","records":["r@A"],"detail":"up -> r@X","severity":"error","change":"added"}
)");
  EXPECT_THAT(shell("crosscheck diff old new").out, testing::EndsWith(R"(Summary
  a              +1  -2
  dangling_link  +1  -0

2 added, 2 removed; 3 findings in all, checked in part.
)"));
  EXPECT_EQ(shell("crosscheck diff new new").exit_code, 0);
}

TEST(DiffCommand, RefusesWhatIsNoReport) {
  const Workspace workspace;
  for (const std::string line :
       {R"({"rule":"a","records":["r@)", R"({"rule":"a"})", R"({"rule":1,"records":[]})",
        R"({"rule":"a","records":["r@A"],"change":"added"})", "note: text"}) {
    write_file("bad", "\n" + line);
    const Finished finished = shell("crosscheck diff bad bad");
    EXPECT_EQ(finished.exit_code, 2);
    EXPECT_THAT(finished.err, StartsWith("bad:2:1: error: "));
  }
}

TEST(DiffCommand, TakesLongLinesButNotDeepOnes) {
  const Workspace workspace;
  const std::string start = R"({"rule":"a","records":["r@A"],"detail":)";
  write_file("none", "");
  write_file("long", start + '"' + std::string(2'000'000, 'x') + "\"}");
  EXPECT_THAT(shell("crosscheck diff none long --format markdown").out, HasSubstr("1 new"));

  write_file("deep", start + std::string(100'000, '[') + std::string(100'000, ']') + '}');
  const Finished finished = shell("crosscheck diff none deep");
  EXPECT_EQ(finished.exit_code, 2);
  EXPECT_THAT(finished.err, StartsWith("deep:1:1: error: this line nests too deep"));
}

class Since : public testing::Test {
 protected:
  Since() {
    write_file("sub/rules.txt", "requirement r { n integer; } rule high (a: r) { 60 / a.n < 10 }");
    write_file("sub/data/a.json", R"({"#": "A", "n": 9} {"#": "B", "n": 1} {"#": "C", "n": 0})");
    commit_all("sub");
  }

  static Finished since(const std::string& more) {
    return shell(
        "cd sub && crosscheck run --rules rules.txt --data data --format jsonl --fail-on note "
        "--since " +
        more);
  }

  Workspace workspace;
};

TEST_F(Since, ComparesWithARevisionAndLeavesTheWorkTreeAlone) {
  write_file("sub/data/a.json", R"({"#": "A", "n": 9} {"#": "B", "n": 1} {"#": "C", "n": 1})");
  EXPECT_EQ(since("HEAD").exit_code, 0);

  write_file("sub/data/new.json", R"({"#": "D", "n": 9})");
  const std::string status = shell("git status --short sub; cksum .git/index").out;
  const Finished finished = since("HEAD");
  EXPECT_EQ(finished.exit_code, 1);
  EXPECT_EQ(
      finished.out,
      R"({"rule":"high","records":["r@C"],"error":"division by zero at rules.txt:1:52","change":"removed","edits":[{"kind":"field","record":"r@C","field":"n","old":0,"new":1}]}
{"rule":"high","records":["r@D"],"change":"added","edits":[{"kind":"added","record":"r@D"}]}
)");
  EXPECT_EQ(shell("git status --short sub; cksum .git/index").out, status);
}

TEST_F(Since, TakesTheRulesOfThatRevisionToo) {
  write_file("sub/rules.txt", "requirement r { n integer; } rule high (a: r) { a.n > 8 }");
  write_file("sub/more.txt", "rule low (a: r) { a.n == 1 }");
  EXPECT_EQ(
      since("HEAD --rules more.txt").out,
      R"({"rule":"high","records":["r@C"],"error":"division by zero at HEAD:sub/rules.txt:1:52","change":"removed","edits":[{"kind":"rule"}]}
{"rule":"low","records":["r@B"],"change":"added","edits":[{"kind":"rule"}]}
)");
}

TEST_F(Since, FollowsLinksAsTheyWere) {
  write_file("sub/v1/b.json", R"({"#": "OLD", "n": 9})");
  write_file("sub/v2/b.json", R"({"#": "NEW", "n": 9})");
  write_file("sub/data/a.json", "[]");
  shell("ln -s v1 sub/current; ln -s \"$PWD/sub/v1/b.json\" sub/absolute.json");
  commit_all("sub");

  shell("ln -sfn v2 sub/current");
  for (const std::string path : {"current", "current/", "current/b.json"}) {
    EXPECT_EQ(since("HEAD --data " + path + " | cut -d, -f2,3").out,
              R"("records":["r@NEW"],"change":"added"
"records":["r@OLD"],"change":"removed"
)") << path;
  }
  write_file("sub/v1/b.json", "[]");
  EXPECT_THAT(since("HEAD --data absolute.json").out, HasSubstr(R"(["r@OLD"],"change":"removed")"));
}

TEST_F(Since, SaysWhatTheRevisionLacks) {
  write_file("sub/more/b.json", R"({"#": "D", "n": 9})");
  EXPECT_THAT(
      since("HEAD --data more").err,
      testing::StartsWith("more: warning: 'HEAD' lacks this data, so all of it counts as new\n"));
  EXPECT_THAT(shell("cd sub && mv rules.txt new.txt && crosscheck run --rules new.txt --data data "
                    "--since HEAD")
                  .err,
              testing::StartsWith(
                  "new.txt: warning: 'HEAD' lacks this file, so it is checked with today's\n"));
}

TEST_F(Since, AnUnknownRevisionIsAnError) {
  const Finished finished = since("nowhere");
  EXPECT_EQ(finished.exit_code, 2);
  EXPECT_THAT(finished.err, HasSubstr("git knows no revision 'nowhere'"));
}

}  // namespace
}  // namespace crosscheck::tests
