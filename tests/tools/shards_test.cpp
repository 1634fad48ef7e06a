// `run --shard` and `merge`.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "engine/value.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"
#include "tools/report/common/format.h"
#include "tools/report/formats.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

class Shards : public testing::Test {
 protected:
  static void copy_project(const std::string& folder) {
    ASSERT_EQ(
        shell(fmt::format("rm -rf project && cp -r '{}' project", source_path(folder))).exit_code,
        0);
  }

  /// Record i has the number i, and every second one is heavy.
  static void write_project(const std::string& rules, int count) {
    write_file("project/crosscheck.toml", "definitions = ['rules.txt']\ndata = ['a.json']\n");
    write_file("project/rules.txt", "requirement r { n integer; heavy boolean; }\n" + rules);
    std::string data;
    for (int i = 0; i < count; ++i) {
      data += fmt::format(R"({{"#": "{:05}", "n": {}, "heavy": {}}})", i, i, i % 2 == 0) + '\n';
    }
    write_file("project/a.json", data);
  }

  /// Writes 1.shard and so on.
  static void run_shards(int count, const std::string& more = "") {
    for (int i = 1; i <= count; ++i) {
      const Finished finished = shell(
          fmt::format("crosscheck run project --shard {0}/{1} -o {0}.shard --stats {0}.stats {2}",
                      i, count, more));
      ASSERT_NE(finished.exit_code, 2) << finished.err;
    }
  }

  static void expect_as_one_run(const std::string& checking = "") {
    std::string reports;
    for (const auto& [name, format] : tools::formats()) {
      reports += fmt::format(" --report {0}=$to/{0}", name);
    }
    run_shards(3, checking);
    const Finished one =
        shell(fmt::format("to=one; mkdir -p $to; crosscheck run project {} {}", checking, reports));
    const Finished merged =
        shell("to=all; mkdir -p $to; crosscheck merge 3.shard 1.shard 2.shard" + reports);
    EXPECT_NE(one.exit_code, 2) << one.err;
    EXPECT_EQ(merged.exit_code, one.exit_code);
    EXPECT_EQ(merged.out, one.out);
    EXPECT_EQ(merged.err, one.err);
    EXPECT_EQ(shell("diff -r one all 2>&1").out, "");
  }

  static std::string refusal(const std::string& line) {
    write_file("report.txt", "earlier");
    const Finished finished = shell(line + " -o report.txt");
    EXPECT_EQ(finished.exit_code, 2) << line;
    EXPECT_EQ(read_file("report.txt"), "earlier");
    return finished.err;
  }

  Workspace workspace;
};

TEST_F(Shards, MergeToTheBytesOfOneRunInEveryFormat) {
  for (const char* folder : {"examples/lift", "examples/traceability", "examples/track",
                             "examples/validator", "tests/reports/project"}) {
    SCOPED_TRACE(folder);
    copy_project(folder);
    expect_as_one_run();
  }
  expect_as_one_run("--max-findings 1 --max-length 3 --only narrow,ring --naive");
}

TEST_F(Shards, AFindingInOneBlocksWhatDependsOnItInAll) {
  write_project("rule first (a: r) { a.n == 4 }\n@depends_on(first) rule second (a: r) { true }",
                9);
  expect_as_one_run();
  EXPECT_THAT(read_file("all/jsonl"), HasSubstr(R"("blocked_by":["first"])"));

  ASSERT_EQ(shell("crosscheck accept --project project first 00004 --reason known").exit_code, 0);
  EXPECT_EQ(shell("for i in 1 2 3; do crosscheck run project --shard $i/3; done").err, "");
  expect_as_one_run();
  EXPECT_THAT(read_file("all/jsonl"), HasSubstr(R"({"rule":"second","records":["r@00008"]})"));
}

TEST_F(Shards, PartTheTuplesEvenly) {
  constexpr int count = 4;
  for (const char* rule :
       {"revrule x (a: r, b: r) { (a.n * b.n) % 1000 == 1 }",
        "rule x (a: r, b: r) { a.heavy && (a.n * b.n) % 1000 == 2 }",
        "rule x (a: r, b: r) { a.n == 7 && (a.n * b.n) % 10 == 1 }",
        "rule x (a: r, b: r) { a.heavy == b.heavy && (a.n * b.n) % 1000 == 1 }"}) {
    write_project(rule, 2000);
    run_shards(count);
    shell("crosscheck run project --stats all.stats");
    const auto evaluated = [](const std::string& name) {
      return Value::read(name + ".stats").find("evaluated")->number();
    };

    double sum = 0;
    for (int i = 1; i <= count; ++i) {
      sum += evaluated(std::to_string(i));
      EXPECT_NEAR(evaluated(std::to_string(i)) * count / evaluated("all"), 1, 0.1) << rule;
    }
    EXPECT_EQ(sum, evaluated("all")) << rule;
  }
}

TEST_F(Shards, AreTheSameOnAnyThreads) {
  write_project("revrule x (a: r, b: r) { a.n % 50 == b.n % 50 }", 1500);
  EXPECT_EQ(shell("crosscheck run project --shard 2/3 --threads 1").out,
            shell("crosscheck run project --shard 2/3 --threads 5 --format jsonl").out);
}

TEST_F(Shards, MergeRefusesWhatIsMissingRepeatedOrNoShard) {
  write_project("rule x (a: r) { a.heavy }", 30);
  run_shards(3);
  EXPECT_THAT(refusal("crosscheck merge"), HasSubstr("no shards"));
  EXPECT_THAT(refusal("crosscheck merge 1.shard 3.shard"), HasSubstr("shard 2/3 is missing"));
  EXPECT_THAT(refusal("crosscheck merge 2.shard"), HasSubstr("2 of 3 shards are missing: 1, 3"));
  EXPECT_THAT(refusal("cp 2.shard copy; crosscheck merge ?.shard copy"),
              HasSubstr("copy: error: shard 2/3 is repeated: it is also in 2.shard"));
  EXPECT_THAT(refusal("crosscheck merge ?.shard gone"), HasSubstr("gone: error: cannot read"));
  EXPECT_THAT(refusal("crosscheck run project --format jsonl -o plain; crosscheck merge plain"),
              HasSubstr("not the report of a shard"));
  EXPECT_THAT(shell("crosscheck merge ?.shard -o 1.shard").err,
              HasSubstr("both an input and an output"));
}

TEST_F(Shards, MergeRefusesWhatIsCutOffOrChanged) {
  write_project("rule x (a: r) { a.heavy }", 30);
  run_shards(2);
  for (const char* damage : {"head -c 0", "head -c 40", "head -n 1", "head -n -1", "head -c -1",
                             "sed 3d", "sed 3p", "sed s/r@0/r@1/", "sed '$p'"}) {
    EXPECT_THAT(refusal(fmt::format("{} 2.shard >bad; crosscheck merge 1.shard bad", damage)),
                HasSubstr("bad: error: this shard is cut off or damaged"))
        << damage;
  }
}

TEST_F(Shards, MergeRefusesThoseOfAnotherCheck) {
  const auto after = [](const std::string& change, const std::string& options = "--shard 2/2") {
    write_project("rule x (a: r) { a.heavy }", 30);
    run_shards(2);
    return refusal(fmt::format("{}; crosscheck run project {} -o 2.shard; crosscheck merge ?.shard",
                               change, options));
  };
  EXPECT_THAT(after("true", "--shard 2/3"), HasSubstr("it is one of 3, not of 2"));
  EXPECT_THAT(after("true", "--shard 2/2 --max-length 2"), HasSubstr("ran on other options"));
  EXPECT_THAT(after("sed -i 1d project/a.json"), HasSubstr("ran on other data"));
  EXPECT_THAT(after("echo // >>project/rules.txt"), HasSubstr("ran on other definitions"));

  run_shards(2);
  EXPECT_THAT(refusal("sed -i 1d project/a.json; crosscheck merge ?.shard"),
              HasSubstr("the shards ran on other data than the merge finds"));
}

TEST_F(Shards, MergeFindsTheProjectFromElsewhereOrWhereItWasMoved) {
  write_project("rule x (a: r) { a.heavy }", 30);
  run_shards(2);
  const std::string expected = shell("crosscheck run project").out;
  EXPECT_EQ(shell("mkdir far && cd far && crosscheck merge ../?.shard -o out && cat out").out,
            expected);
  EXPECT_EQ(shell("mv project far && cd far && crosscheck merge ../?.shard").out, expected);
}

TEST_F(Shards, MergeKeepsANightlyState) {
  write_project("rule x (a: r) { a.heavy }", 4);
  run_shards(2);
  const std::string merge = "crosscheck merge ?.shard --state state --diff --format jsonl";
  EXPECT_THAT(shell(merge).out, HasSubstr("r@00002"));

  write_project("rule x (a: r) { a.heavy }", 5);
  run_shards(2);
  EXPECT_THAT(shell(merge).out,
              testing::AllOf(HasSubstr("r@00004"), testing::Not(HasSubstr("r@00002"))));
  EXPECT_EQ(shell("crosscheck run project --state state --diff --format jsonl").out, "");
}

TEST_F(Shards, BadUsageNamesTheFix) {
  write_project("", 1);
  for (const char* shard : {"0/2", "3/2", "1", "1/", "/2", "1/2x", "a/b", "1/0", "1/100001"}) {
    EXPECT_THAT(refusal(fmt::format("crosscheck run project --shard {}", shard)),
                HasSubstr("write I/N"));
  }
  for (const char* option : {"--format html", "--report a.html", "--state s"}) {
    EXPECT_THAT(refusal(fmt::format("crosscheck run project --shard 1/2 {}", option)),
                HasSubstr("to 'crosscheck merge'"));
  }
}

}  // namespace
}  // namespace crosscheck::tests
