// The real program, as a user or a script calls it.

#include <filesystem>

#include <gmock/gmock.h>
#include <simdjson.h>

#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;

class Program : public testing::Test {
 protected:
  Program() {
    write_file("rules.txt",
               "requirement r { n integer; up r; }\nrevrule same (a: r, b: r) { a.n == b.n }\nrule "
               "never (r) { false }\n");
    write_file("data/a.json", R"({"#": "A", "*": "r", "n": 1, ":": "The pump shall start."}
{"#": "B", "*": "r", "n": 1}
{"#": "C", "*": "r", "n": 1}
)");
  }

  static Finished run(const std::string& more = "") {
    return shell("crosscheck run --rules rules.txt --data data " + more);
  }

  Workspace workspace;
};

TEST_F(Program, TheTextReportIsGroupedCutAndSummed) {
  const Finished finished = run("--show 1");
  EXPECT_EQ(finished.err, "");
  EXPECT_EQ(finished.out, R"(note: same (3 findings)  rules.txt:2

  1. A  r, data/a.json:1
       The pump shall start.
     B  r, data/a.json:2

  ... and 2 more; --show 0 lists them all

Summary
  never  0
  same   3  note

3 findings in 3 requirements (1 file, 2 rules, lists up to length 4).
)");
}

TEST_F(Program, JsonLinesHaveKeysOnlyWhereThereIsSomethingToSay) {
  write_file("rules.txt", "requirement r { n integer; up r; }\nrule ratio (a: r) { 1 / a.n == 1 }");
  write_file(
      "data/a.json",
      "{\"#\": \"A\\\"\\u001bö\", \"n\": 1, \"up\": \"GONE\"}\n{\"#\": \"B\"}\n{\"#\": \"B\"}");
  EXPECT_EQ(
      run("--format jsonl").out,
      R"({"rule":"dangling_link","records":["r@A\"\u001bö"],"detail":"up -> r@GONE","severity":"error"}
{"rule":"duplicate_id","records":["r@B"],"places":["data/a.json:2","data/a.json:3"],"severity":"error"}
{"rule":"ratio","records":["r@A\"\u001bö"]}
{"rule":"ratio","records":["r@B"],"error":"division by zero at rules.txt:2:23"}
)");
}

TEST_F(Program, ExitCodes) {
  EXPECT_EQ(run().exit_code, 0);
  EXPECT_EQ(run("--fail-on warning").exit_code, 0);
  EXPECT_EQ(run("--fail-on note").exit_code, 1);
  EXPECT_EQ(run("--fail-on note --max-findings 2").exit_code, 3);

  write_file("data/b.json", R"({"#": "D", "up": "GONE"})");
  EXPECT_EQ(run().exit_code, 1);
  EXPECT_EQ(run("--fail-on never").exit_code, 0);
  write_file("data/b.json", "{");
  EXPECT_EQ(run("--fail-on never").exit_code, 2);
}

TEST_F(Program, BadUsageNamesTheFix) {
  for (const auto& [arguments, help] : std::map<std::string, std::string>{
           {"rnu", "did you mean 'run'?"},
           {"", "crosscheck --help"},
           {"run --data data", "--rules"},
           {"run --rules rules.txt", "--data"},
           {"run --thread 2", "did you mean '--threads'?"},
           {"run --threads 0", "from 1 to 1024"},
           {"run --max-length 65", "from 1 to 64"},
           {"run --max-findings -1", "1 or more"},
           {"run --format xml", "'jsonl'"},
           {"run --rules gone.txt --data data", "gone.txt: error: cannot read"},
           {"run --rules rules.txt --data data -o rules.txt", "both an input and an output"},
           {"run --rules rules.txt --data data -o data/a.json", "both an input and an output"}}) {
    const Finished finished = shell("crosscheck " + arguments);
    EXPECT_EQ(finished.exit_code, 2) << arguments;
    EXPECT_EQ(finished.out, "");
    EXPECT_THAT(finished.err, HasSubstr(help));
  }
}

TEST_F(Program, HelpHasExamples) {
  for (const std::string command : {"", "run", "lint"}) {
    EXPECT_THAT(shell("crosscheck " + command + " --help").out, HasSubstr("Examples:"));
  }
  EXPECT_THAT(shell("crosscheck --version").out, StartsWith("crosscheck 0."));
}

TEST_F(Program, StatsCountTheWork) {
  run("--naive --stats stats.json");
  simdjson::dom::parser parser;
  const simdjson::dom::element stats = parser.load("stats.json");
  EXPECT_EQ(stats["requirements"].get_uint64().value(), 3);
  EXPECT_EQ(stats["findings"].get_uint64().value(), 3);
  EXPECT_EQ(stats["files_parsed"].get_uint64().value(), 1);
  EXPECT_EQ(stats["evaluated"].get_uint64().value(), 6);
}

TEST_F(Program, AFailedRunLeavesTheEarlierReportAndNothingElse) {
  ASSERT_EQ(run("--format jsonl -o data/out.jsonl").exit_code, 0);
  const std::string report = read_file("data/out.jsonl");
  EXPECT_EQ(run("--format jsonl -o data/out.jsonl").err, "");

  const Finished full = shell(
      "(ulimit -f 0; crosscheck run --rules rules.txt --data data -o data/out.jsonl; echo exit $?) "
      "2>&1 | cat");
  EXPECT_EQ(full.out, "data/out.jsonl: error: cannot write the file: File too large\nexit 2\n");
  write_file("rules.txt", "broken");
  EXPECT_EQ(run("-o data/out.jsonl").exit_code, 2);

  EXPECT_EQ(read_file("data/out.jsonl"), report);
  EXPECT_EQ(shell("ls -A data").out, "a.json\nout.jsonl\n");
}

TEST_F(Program, AFullDeviceIsAnError) {
  const Finished finished = run("> /dev/full");
  EXPECT_EQ(finished.exit_code, 2);
  EXPECT_THAT(finished.err, HasSubstr("No space left"));
}

TEST_F(Program, DataMayComeThroughAPipe) {
  EXPECT_THAT(shell("crosscheck run --rules rules.txt --data <(cat data/a.json)").out,
              HasSubstr("3 findings"));
}

TEST_F(Program, ColourIsForATerminalAndUsersTextNeverSteersIt) {
  write_file("data/b.json", R"({"#": "\u001b[2J", "n": 1, ":": "\u001b]0;title\u0007"})");
  EXPECT_THAT(run().out, Not(HasSubstr("\x1b")));

  const std::string on_terminal =
      "TERM=xterm script -qec 'crosscheck run --rules rules.txt --data data' /dev/null";
  const std::string shown = shell("NO_COLOR= " + on_terminal).out;
  EXPECT_THAT(shown, HasSubstr("\x1b[1msame"));
  EXPECT_THAT(shown, HasSubstr(R"(\u001b]0;title\u0007)"));
  EXPECT_THAT(shell("NO_COLOR=1 " + on_terminal).out, Not(HasSubstr("\x1b[1m")));
}

TEST_F(Program, WordNetStandsInForAThesaurus) {
  write_file("rules.txt",
             "requirement r { w string; } revrule s (r, r) { $1$.w synonym $2$.w } revrule a (r, "
             "r) { $1$.w antonym $2$.w }");
  write_file("data/a.json",
             R"([{"#": "A", "w": "open"}, {"#": "B", "w": "shut"}, {"#": "C", "w": "close"}])");
  const std::string command =
      "WNSEARCHDIR=wordnet crosscheck run --rules rules.txt --data data --format jsonl";
  EXPECT_THAT(shell(command).err, HasSubstr("there is no thesaurus"));

  for (const std::string name : {"noun", "adj", "adv"}) {
    write_file("wordnet/data." + name, "  licence\n");
  }
  write_file("wordnet/data.verb",
             "00000000 35 v 01 open 0 001 ! 00000049 v 0101 | \n"
             "00000049 35 v 02 close 0 Shut(p) 0 000 | \n");
  EXPECT_EQ(shell(command).out,
            "{\"rule\":\"a\",\"records\":[\"r@A\",\"r@C\"]}\n{\"rule\":\"s\",\"records\":[\"r@B\","
            "\"r@C\"]}\n");
}

TEST_F(Program, WarnsWhenThereAreNoRules) {
  write_file("rules.txt", "requirement r { n integer; }");
  EXPECT_THAT(shell("crosscheck run --rules rules.txt --data data").err,
              HasSubstr("there are no rules"));
}

TEST_F(Program, LintNeedsNoData) {
  EXPECT_EQ(shell("crosscheck lint --rules rules.txt").out, "No errors in 1 type and 2 rules.\n");
  EXPECT_THAT(shell("crosscheck lint --rules rules.txt --ir").out, HasSubstr("a.n : integer"));
  EXPECT_THAT(shell("crosscheck lint --rules rules.txt --plan --data ignored").out,
              HasSubstr("index b.n"));
}

TEST(Example, EachRuleFindsItsPlantedDefectAndNothingElse) {
  const Workspace workspace;
  const Finished finished =
      shell("cd '" + source_path("examples/lift") +
            "' && crosscheck run --format jsonl | sed 's/functional@//g; s/,.message.*/}/'");
  EXPECT_EQ(finished.err, "");
  EXPECT_EQ(finished.out, R"({"rule":"event_inclusion","records":["SAFE-5","SERV-4"]}
{"rule":"event_inconsistency","records":["MOVE-9"]}
{"rule":"input_output_interlock","records":["CALL-3","MOVE-2","MOVE-6"]}
{"rule":"operation_event_interlock","records":["SERV-1","SERV-2","SERV-3"]}
{"rule":"operation_inclusion","records":["DOOR-1","DOOR-6"]}
{"rule":"operation_inconsistency","records":["DOOR-9","SAFE-4"]}
{"rule":"restriction_inconsistency","records":["SAFE-1","SAFE-9"]}
)");
}

}  // namespace
}  // namespace crosscheck::tests
