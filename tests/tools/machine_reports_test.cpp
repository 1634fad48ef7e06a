// Machines in the reports, the waivers and the state, through the real program.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/read_back.h"
#include "tests/support/repository.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;
using testing::Not;

/// It has every status. Two counterexamples differ only in their error type, and one has no text.
constexpr const char* machine = R"(RULES_MACHINE M
DEFINITIONS "LibraryXML.def"
CONSTANTS doc
PROPERTIES doc = READ_XML("net.xml", "auto")
OPERATIONS
  COMPUTATION read BODY
    DEFINE names VALUE {n | #e.(e : ran(doc) & e'element = "s" & n = e'attributes("n"))} END
  END;
  RULE named RULEID R1 CLASSIFICATION naming TAGS safety ERROR_TYPES 2 BODY
    RULE_FORALL n WHERE n : names EXPECT n = "ok" ERROR_TYPE 1
    ON_SUCCESS "<b>fine" COUNTEREXAMPLE n END;
    RULE_FAIL n WHEN n : names & n = "x" ERROR_TYPE 2 COUNTEREXAMPLE n END
  END;
  RULE later DEPENDS_ON_RULE named BODY
    RULE_FORALL n WHERE n : names & n = "none" EXPECT 1 = 2 UNCHECKED "no such name"
    COUNTEREXAMPLE n END
  END;
  COMPUTATION waits DEPENDS_ON_RULE named BODY DEFINE one VALUE 1 END END;
  RULE asks BODY RULE_FAIL WHEN NOT_CHECKED_RULE(named) COUNTEREXAMPLE "a" END END;
  RULE off ACTIVATION 1 = 2 BODY RULE_FAIL COUNTEREXAMPLE "b" END END;
  COMPUTATION idle ACTIVATION 1 = 2 BODY DEFINE two VALUE 2 END END
END
)";

constexpr const char* ill_defined = R"(RULES_MACHINE Ill
OPERATIONS
  RULE ill BODY RULE_FAIL n WHEN n : {0} & 1 / n = 1 COUNTEREXAMPLE "c" END END
END
)";

template <class... Texts>
auto has(Texts... texts) {
  return testing::AllOf(HasSubstr(texts)...);
}

void write_names(std::initializer_list<const char*> names) {
  std::string xml;
  for (const char* name : names) {
    xml += fmt::format(R"(<s n="{}"/>)", name);
  }
  write_file("net.xml", "<net>" + xml + "</net>");
}

/// What parsers that are not ours make of the report that a command writes.
std::string run_and_read_back(const std::string& file, const std::string& command = "run") {
  shell(fmt::format("crosscheck {} --report {}", command, file));
  return read_back_text(file);
}

class MachineReports : public testing::Test {
 protected:
  MachineReports() {
    write_file("crosscheck.toml", "version = 1\ndefinitions = ['M.rmch']\n");
    write_file("M.rmch", machine);
    write_file("Ill.rmch", ill_defined);
    write_names({"ok", "x", "", "=two&#10;lines"});
  }

 private:
  Workspace workspace_;
};

TEST_F(MachineReports, Text) {
  EXPECT_EQ(shell("crosscheck run").out, R"(error: named (4 findings)  M.rmch:9

  1. (no text)  (error type 1)

  2. =two
     lines  (error type 1)

  3. x  (error type 1)

  4. x  (error type 2)

messages: named  M.rmch:9

  success: <b>fine

Summary
  asks   0  SUCCESS
  idle   -  COMPUTATION_DISABLED: its activation is false
  later  -  NOT_CHECKED: blocked by named
  named  4  FAIL  (R1; naming; tags: safety)
  off    -  DISABLED: its activation is false
  read   0  EXECUTED
  waits  -  NOT_EXECUTED: blocked by named

4 findings, 2 rules not checked, 2 operations disabled (4 rules, 3 computations).
)");
  EXPECT_THAT(shell("crosscheck run --rules Ill.rmch").out,
              has("  1. not evaluated: division by zero", "NOT_CHECKED: ill-defined"));
}

TEST_F(MachineReports, ACounterexampleWithRecordsIsTheHeadline) {
  write_file("model.txt", "requirement job { level integer; }");
  write_file("jobs.json", R"({"#": "A", "level": 1, ":": "It runs."})");
  write_file("Jobs.rmch", R"(RULES_MACHINE Jobs OPERATIONS
    RULE low BODY RULE_FAIL a WHEN a : job COUNTEREXAMPLE "too low" END END END)");
  const std::string options = " --model model.txt --rules Jobs.rmch --data jobs.json";
  EXPECT_THAT(shell("crosscheck run" + options).out,
              has("  1. too low  (error type 1)\n     A  job, jobs.json:1\n       It runs.\n\n",
                  "1 finding in 1 requirement"));
  EXPECT_THAT(run_and_read_back("r.sarif", "run" + options),
              HasSubstr("job@A: error type 1 | jobs.json:1"));
  EXPECT_EQ(shell("crosscheck accept low A --reason known" + options).exit_code, 0);
  EXPECT_EQ(shell("crosscheck run" + options).exit_code, 0);
}

TEST(MachinePlans, ShowTheKeysOfAJoin) {
  const Workspace workspace;
  write_file("M.rmch", R"(RULES_MACHINE M CONSTANTS s, t
      PROPERTIES s = {1, 2, 3} & t = {a, b | a : s & b : s & a mod 2 = b mod 2} END)");
  const Finished finished = shell("crosscheck lint --ir --plan --rules M.rmch");
  EXPECT_EQ(finished.exit_code, 0);
  EXPECT_THAT(finished.out, AllOf(HasSubstr("loop over a set for ("), HasSubstr("join x: a set")));
}

TEST_F(MachineReports, Sarif) {
  EXPECT_THAT(run_and_read_back("r.sarif"),
              has("open | error | named | x⏎error type 2 | M.rmch:9",
                  "note | The rule 'off' is disabled: its activation is false.",
                  "warning | The computation 'waits' is not executed: blocked by named."));
  EXPECT_THAT(read_file("r.sarif"),
              has(R"("classification":"naming","tags":["safety"])",
                  R"("status":"FAIL","successes":["<b>fine"])", R"("runsAfter":["named"])"));
}

TEST_F(MachineReports, Junit) {
  EXPECT_THAT(run_and_read_back("r.xml"),
              has("failure | crosscheck.named | x (error type 2) | x⏎error type 2",
                  "failure | crosscheck.named | named (error type 1) | (no text)",
                  "skipped | crosscheck.off | off | disabled", "passed | crosscheck.asks"));
  EXPECT_THAT(read_file("r.xml"), has(R"(<property name="status" value="NOT_EXECUTED"/>)",
                                      R"(<property name="tags" value="safety"/>)",
                                      "<system-out>success: &lt;b&gt;fine"));
}

TEST_F(MachineReports, Csv) {
  shell("crosscheck run --report r.csv");
  EXPECT_THAT(read_file("r.csv"),
              has("classification,error_type,status,tags\r\n",
                  "named,error,open,x,,M.rmch:9,,,,,,x,,,R1,naming,2,FAIL,safety\r\n"));
  EXPECT_THAT(run_and_read_back("r.csv"),
              has("open | '=two⏎lines | M.rmch:9", "named | error | message | success: <b>fine",
                  "operation | disabled: its activation is false | M.rmch:20 | DISABLED"));
}

TEST_F(MachineReports, DotAndMarkdown) {
  EXPECT_THAT(run_and_read_back("r.dot"),
              has("open error: named x error type 2", "idle COMPUTATION_DISABLED",
                  "named FAIL, 4 findings R1; naming; tags: safety success: <b>fine"));
  EXPECT_THAT(run_and_read_back("r.md"),
              has("named | FAIL | R1; naming; tags: safety | success: <b>fine", "read | EXECUTED",
                  "x⏎error type 2", "=two lines⏎error type 1"));
}

TEST_F(MachineReports, AnIllDefinedOperationIsInEveryFormat) {
  for (const char* file : {"r.sarif", "r.xml", "r.csv", "r.dot", "r.md"}) {
    EXPECT_THAT(run_and_read_back(file, "run --rules Ill.rmch"), HasSubstr("division by zero"))
        << file;
  }
}

TEST_F(MachineReports, Stats) {
  shell("crosscheck run --stats stats.json");
  EXPECT_THAT(
      read_file("stats.json"),
      has(R"("off","status":"DISABLED","findings":0,"errors":0,"waived":0,"checked":false)",
          R"("asks","status":"SUCCESS","findings":0,"errors":0,"waived":0,"checked":true)"));
}

TEST_F(MachineReports, Dependencies) {
  EXPECT_THAT(run_and_read_back("r.gv"),
              has("read | named | \n", "named | later | \n", "named | asks | \n", "off DISABLED",
                  "waits NOT_EXECUTED"));
  EXPECT_THAT(read_file("r.gv"),
              has(R"(shape=box, style=filled, fillcolor="#c8ecd0", label="read\n)",
                  R"(shape=ellipse, style=filled, fillcolor="#ffcdd2", label="named\n)",
                  "n4 -> n1 [style=dashed]"));
  EXPECT_THAT(run_and_read_back("one.gv", "run --only later"),
              testing::AllOf(has("read | named", "named | later"), Not(HasSubstr("asks"))));
}

TEST_F(MachineReports, DependenciesOfOrdinaryRules) {
  write_file("rules.txt", R"(requirement r { n integer; }
    @depends_on(dangling_link) rule first (a: r) { true }
    @depends_on(first) rule second (a: r) { true })");
  write_file("a.json", R"({"#": "A", "n": 1})");
  EXPECT_THAT(run_and_read_back("r.gv", "run --rules rules.txt --data a.json"),
              has("dangling_link no findings", "first 1 finding", "second not checked",
                  "dangling_link | first", "first | second"));
}

TEST_F(MachineReports, Waivers) {
  EXPECT_THAT(shell("crosscheck accept named --detail y --reason known").err,
              HasSubstr("'named' has no counterexample with this text"));
  EXPECT_THAT(shell("crosscheck accept off --all --reason known").err, HasSubstr("is disabled"));
  EXPECT_THAT(shell("crosscheck accept named --detail x --reason known").out,
              HasSubstr("Accepted 2 findings"));
  EXPECT_THAT(read_file("crosscheck-waivers.toml"),
              HasSubstr("records = []\ndetail = \"x\"\nerror_type = 2\nreason = \"known\"\n"));
  EXPECT_THAT(shell("crosscheck run").out, HasSubstr("named  2  FAIL, 2 waived"));

  EXPECT_EQ(shell("crosscheck accept named --all --reason known").exit_code, 0);
  const Finished run = shell("crosscheck run");
  EXPECT_EQ(run.exit_code, 0);
  EXPECT_THAT(run.out,
              has("named  0  SUCCESS, 4 waived", "later  0  SUCCESS", "unchecked: no such name"));

  write_names({"ok"});
  EXPECT_THAT(shell("crosscheck run").err,
              HasSubstr(R"(the waiver of 'named' for "x" (error type 2) is unused)"));
}

TEST_F(MachineReports, ExplainRefusesAnOperation) {
  for (const char* line : {"crosscheck explain named", "crosscheck explain R1 x"}) {
    const Finished finished = shell(line);
    EXPECT_EQ(finished.exit_code, 2);
    EXPECT_THAT(finished.err, HasSubstr("is an operation of a machine"));
  }
}

TEST_F(MachineReports, EveryKindOfDiffSeesAChangedFile) {
  commit_all();
  shell("crosscheck run --state state --report old.jsonl; cp -r state cold; rm cold/cache*");
  write_names({"ok", "y", "", "=two&#10;lines"});
  shell("crosscheck run --report new.jsonl");

  for (const std::string command : {"run --state state --diff", "run --state cold --diff",
                                    "run --since HEAD", "diff old.jsonl new.jsonl"}) {
    const std::string text = shell("crosscheck " + command + " --report changes.csv").out;
    EXPECT_THAT(text, has("1. y  (error type 1)", "2. x  (error type 2)", "1 added, 2 removed"))
        << command;
    EXPECT_THAT(text, Not(HasSubstr("because"))) << command;
    EXPECT_EQ(text.find("FAIL: named\n") != std::string::npos, command.starts_with("run"));
    EXPECT_THAT(read_file("changes.csv"), has(",error_type,", "named,error,resolved,x,"));
  }
  EXPECT_THAT(shell("crosscheck run --state state --diff").out, HasSubstr("0 added, 0 removed"));
  for (const char* file : {"r.sarif", "r.xml", "r.dot", "r.md"}) {
    EXPECT_THAT(run_and_read_back(file, "diff old.jsonl new.jsonl"), HasSubstr("error type 2"))
        << file;
  }
}

TEST_F(MachineReports, AnErrorWithoutRecordsIsStored) {
  shell("crosscheck run --rules Ill.rmch --state state --report ill.jsonl; rm state/cache*");
  EXPECT_THAT(shell("crosscheck run --rules Ill.rmch --state state --diff").out,
              HasSubstr("0 added, 0 removed; 1 finding"));
  EXPECT_THAT(shell("crosscheck diff ill.jsonl ill.jsonl").out,
              HasSubstr("0 added, 0 removed; 1 finding"));
}

}  // namespace
}  // namespace crosscheck::tests
