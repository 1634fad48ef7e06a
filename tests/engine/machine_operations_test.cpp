// Rules, computations and functions: their substitutions, order, inputs and static checks.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "engine/project.h"
#include "tests/support/machines.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;

class Operations : public testing::Test {
 protected:
  /// What the substitution leaves in `v`.
  static std::string after(const std::string& substitution) {
    return only_outcome(fmt::format(R"(OPERATIONS
      FUNCTION q, r <-- divide(a, b) PRECONDITION b /= 0 POSTCONDITION r >= 0 & q < 99
      BODY q := a / b; r := a - q * b END;
      RULE shown BODY VAR v, w IN {}; RULE_FAIL COUNTEREXAMPLE TO_STRING(v) END END END)",
                                    substitution));
  }

  Workspace workspace;
};

TEST_F(Operations, SubstitutionsRunInOrder) {
  for (const auto& [substitution, expected] : std::vector<std::pair<std::string, std::string>>{
           {"v, w := 1, 2; v, w := w, v; skip; v := 10 * v + w", "21"},
           {"v := [1, 2]; v(2) := 5", "{(1|->1),(2|->5)}"},
           {"v, w <-- divide(7, 2); v := 10 * v + w", "31"},
           {"w := 2; IF w = 1 THEN v := 1 ELSIF w = 2 THEN v := 2 ELSE v := 3 END", "2"},
           {"v := 1; IF v = 2 THEN v := 5 END", "1"},
           {"LET a, b BE a = 2 & b = a + 1 IN BEGIN v := a * b END END", "6"},
           {"v := 0; VAR v IN v := 5 END", "0"},
           {"v := 0; FOR x IN {3, -1, 2} DO v := 10 * v + x END", "-77"},
           {"v := {}; FOR a, b IN [7, 8] DO FOR c IN 1..a DO v := v \\/ {b * c} END END",
            "{7,8,16}"},
           {"v, w := 0, 0; WHILE w < 4 DO w := w + 1; v := v + w INVARIANT w : NAT VARIANT 4 - w "
            "END",
            "10"},
           {"v, w := {}, 0; WHILE w < 3000 DO w := w + 1; v := v \\/ {{w}} END; v := {{card(v)}}",
            "{{3000}}"},
       }) {
    EXPECT_EQ(after(substitution), expected) << substitution;
  }
}

TEST_F(Operations, AnErrorCountsEvenIfNothingReadsItsValue) {
  EXPECT_THAT(after("v := 1; w := 1 / 0"), HasSubstr("! division by zero at M.rmch:5:"));
  EXPECT_THAT(after("v, w <-- divide(1, 0)"), HasSubstr("! false precondition"));
  EXPECT_THAT(after("v, w <-- divide(100, 1)"), HasSubstr("! false postcondition"));
  EXPECT_THAT(
      only_outcome("OPERATIONS COMPUTATION c POSTCONDITION x > 1 BODY DEFINE x VALUE 1 END END"),
      HasSubstr("! false postcondition"));
  EXPECT_THAT(after("IF 1 = 2 THEN v := 1 END"), HasSubstr("! not exactly one value"));
  EXPECT_THAT(only_outcome(R"(OPERATIONS RULE r BODY
                RULE_FORALL x WHERE x : 0..1 & 1 / x > 0 EXPECT x < 5 COUNTEREXAMPLE "" END END)"),
              HasSubstr("! division by zero"));
}

TEST_F(Operations, CounterexamplesAreASetOfTypesAndTexts) {
  write_machine(R"(OPERATIONS
    RULE r ERROR_TYPES 2 RULEID R1 CLASSIFICATION safety TAGS a, "b c" BODY
      RULE_FORALL x WHERE x : 1..4 EXPECT x = 1 ERROR_TYPE 2 ON_SUCCESS STRING_FORMAT("~w is fine", x)
        COUNTEREXAMPLE TO_STRING(x mod 2) END;
      RULE_FORALL x WHERE x : {} EXPECT x = 1 UNCHECKED "nothing" COUNTEREXAMPLE "never" END;
      FOR x, y IN {1 |-> TRUE, 0 |-> FALSE} DO RULE_FAIL WHEN y = FALSE COUNTEREXAMPLE TO_STRING(x) END END
    END)");
  Checker checker({.definitions = {"M.rmch"}});
  EXPECT_THAT(outcomes(checker.check()), ElementsAre("r FAIL", "1: 0", "2: 0", "2: 1"));
  const RuleSummary& rule = checker.report().summary().rules[0];
  EXPECT_EQ(fmt::format("{} {} {}", rule.id, rule.classification, fmt::join(rule.tags, "/")),
            "R1 safety a/b c");
  EXPECT_THAT(rule.successes, ElementsAre("1 is fine"));
  EXPECT_THAT(rule.unchecked, ElementsAre("nothing"));
}

TEST_F(Operations, DependenciesDecideWhatRuns) {
  EXPECT_THAT(outcomes(R"(OPERATIONS
      RULE bad BODY RULE_FAIL COUNTEREXAMPLE "bad" END END;
      RULE broken BODY RULE_FAIL WHEN 1 / 0 = 1 COUNTEREXAMPLE "" END END;
      RULE off ACTIVATION 1 = 2 DEPENDS_ON_RULE bad BODY skip END;
      COMPUTATION c_blocked DEPENDS_ON_RULE bad BODY DEFINE x VALUE {1} END END;
      COMPUTATION c_off ACTIVATION bfalse BODY DEFINE y TYPE POW(NAT) DUMMY_VALUE {0} VALUE {1} END END;
      COMPUTATION c_on BODY DEFINE z VALUE 2 END; DEFINE square VALUE %n.(n : NAT | n * z) END END;
      FUNCTION out <-- reads_x BODY out := x END;
      RULE by_function BODY VAR v IN v <-- reads_x END END;
      RULE by_name DEPENDS_ON_COMPUTATION c_off BODY skip END;
      RULE by_rule DEPENDS_ON_RULE broken BODY skip END;
      RULE fine BODY RULE_FAIL WHEN square(3) /= 6 COUNTEREXAMPLE "" END END)"),
              ElementsAre("bad FAIL", "1: bad", "broken NOT_CHECKED", HasSubstr("! division"),
                          "by_function NOT_CHECKED", "by_name NOT_CHECKED", "by_rule NOT_CHECKED",
                          "c_blocked NOT_EXECUTED", "c_off COMPUTATION_DISABLED", "c_on EXECUTED",
                          "fine SUCCESS", "off DISABLED"));
}

TEST_F(Operations, RulesCanAskAboutEachOther) {
  EXPECT_THAT(outcomes(R"(OPERATIONS
      RULE asks BODY RULE_FAIL WHEN
        SUCCEEDED_RULE(good) & not(SUCCEEDED_RULE(half)) & not(SUCCEEDED_RULE(off)) &
        FAILED_RULE(half) & not(FAILED_RULE(waits)) & SUCCEEDED_RULE_ERROR_TYPE(half, 1) &
        FAILED_RULE_ERROR_TYPE(half, 2) & not(FAILED_RULE_ALL_ERROR_TYPES(half)) &
        NOT_CHECKED_RULE(waits) & NOT_CHECKED_RULE(broken) & not(NOT_CHECKED_RULE(off)) &
        DISABLED_RULE(off) & GET_RULE_COUNTEREXAMPLES(half, 1) = {}
        COUNTEREXAMPLE TO_STRING(GET_RULE_COUNTEREXAMPLES(half)) END END;
      RULE good BODY skip END;
      RULE broken BODY RULE_FAIL WHEN 1 / 0 = 1 COUNTEREXAMPLE "" END END;
      RULE half ERROR_TYPES 2 BODY
        RULE_FAIL WHEN bfalse COUNTEREXAMPLE "one" END; RULE_FAIL ERROR_TYPE 2 COUNTEREXAMPLE "two" END END;
      RULE off ACTIVATION bfalse BODY skip END;
      RULE waits DEPENDS_ON_RULE half BODY skip END)",
                       {.only = {"asks"}}),
              IsSupersetOf({"asks FAIL", R"(1: {"two"})"}));
}

TEST_F(Operations, MachinesReferToOthersAndReplaceTheirOperations) {
  write_file("Limits.mch",
             "MACHINE Limits CONCRETE_CONSTANTS top PROPERTIES top : NAT & top = 2 END");
  write_file("more.def", R"(DEFINITIONS "LibraryStrings.def"; report(x, S) == RULE_FAIL x WHEN x : S
                            COUNTEREXAMPLE text(x) END)");
  write_machine(R"(REFERENCES Limits
    OPERATIONS COMPUTATION old BODY DEFINE values VALUE {0} END END;
    RULE uses DEPENDS_ON_COMPUTATION old BODY report(v, values) END
    DEFINITIONS "more.def"; text(n) == "is " ^ TO_STRING(twice(n + 1)); twice(n) == 2 * n)",
                "Base");
  EXPECT_THAT(outcomes(R"(REFERENCES Base
                OPERATIONS COMPUTATION new REPLACES old BODY DEFINE values VALUE {top} END END)"),
              ElementsAre("new EXECUTED", "uses FAIL", "1: is 6"));
}

TEST_F(Operations, ConstantsComeFromEquationsOrFromTheUser) {
  const std::string clauses = R"(SETS MODE = {fast, slow} ABSTRACT_CONSTANTS n, file, mode
    PROPERTIES n = 1 & n < 9 & file : STRING & mode : MODE
    OPERATIONS RULE r BODY RULE_FAIL COUNTEREXAMPLE TO_STRING((n, file, mode)) END END)";
  EXPECT_THAT(outcomes(clauses, {.constants = {{"n", "5"}, {"file", "a/b.xml"}, {"mode", "slow"}}}),
              Contains(R"(1: ((5|->"a/b.xml")|->slow))"));
  EXPECT_THAT(outcomes(clauses, {.constants = {{"n", "9"}, {"file", "\"\""}, {"mode", "slow"}}}),
              ElementsAre("r NOT_CHECKED", "! false property at M.rmch:3:24"));
  EXPECT_THAT(outcomes(clauses),
              ElementsAre(HasSubstr("nothing gives the constant 'file' its value")));
  EXPECT_EQ(shell("crosscheck lint --rules M.rmch").exit_code, 0);
  EXPECT_THAT(shell("crosscheck run --rules M.rmch --set m=1").err,
              HasSubstr("no machine has a constant 'm'"));
}

TEST_F(Operations, FilesAreValues) {
  write_file(
      "a.xml",
      "<?xml version=\"1.0\"?>\n<n:net>\n<!-- x --><a k=\"1\"><b> hi </b></a>\n<c/></n:net>");
  write_file("a.csv", "id,size,ok\r\n\"x,y\",-2,TRUE\r\nz,3,false\r\n");
  const auto shown = [](const std::string& property) {
    return only_outcome("CONSTANTS c PROPERTIES " + property +
                        " OPERATIONS RULE r BODY RULE_FAIL COUNTEREXAMPLE TO_STRING(c) END END");
  };
  EXPECT_EQ(
      shown(R"(c = READ_XML("a" ^ ".xml", "auto")(3))"),
      R"(rec(attributes:{("text"|->"hi")},element:"b",meta:{("xmlLineNumber"|->"3")},pId:2,recId:3))");
  EXPECT_EQ(
      shown(R"(c = {p, n | #e.(e : ran(READ_XML("a.xml", "UTF-8")) & p = e'pId & n = e'element)})"),
      R"({(0|->"n:net"),(1|->"a"),(1|->"c"),(2|->"b")})");
  EXPECT_EQ(shown(R"(c <: STRING * INTEGER * BOOL & c = READ_CSV("a.csv", TRUE, FALSE))"),
            R"({(("x,y"|->-2)|->TRUE),(("z"|->3)|->FALSE)})");
  EXPECT_EQ(shown(R"(c : seq(STRING) & c = READ_CSV_SEQUENCE("a.csv", FALSE, TRUE))"),
            R"({(1|->"id"),(2|->"x,y"),(3|->"z")})");
  EXPECT_EQ(shown(R"(c = READ_CSV_STRINGS("a.csv")(2))"),
            R"({("id"|->"z"),("ok"|->"false"),("size"|->"3")})");
  EXPECT_EQ(shown(R"(c <: STRING * INTEGER & c = READ_CSV("a.csv", FALSE, TRUE))"),
            "a.csv:1:4: cell 2 must be of type integer, but is 'size'");
  EXPECT_THAT(shown(R"(c <: STRING & c = READ_CSV("a.csv", TRUE, FALSE))"),
              HasSubstr("more than 1 cell"));
  EXPECT_THAT(shown(R"(c = READ_XML("a.csv", "auto"))"), HasSubstr("not valid XML"));
  EXPECT_THAT(shown(R"(c = READ_XML("../a.xml", "auto"))"), HasSubstr("lies outside the project"));
}

TEST_F(Operations, RequirementTypesAreSetsOfStructs) {
  write_file("model.txt", R"(type part { name string; }
    requirement job { level integer = 1; owner part; after list<job>; limits map<string, float>; })");
  write_file("a.json",
             R"({"#": "A", "*": "job", "owner": {"name": "x"}, "after": ["B"], "limits": {"t": 2}}
                          {"#": "B", "*": "job"} {"#": "C", "*": "job"})");
  EXPECT_THAT(
      outcomes(R"(OPERATIONS
      RULE all BODY FOR j IN job DO RULE_FAIL WHEN j'id = "A" COUNTEREXAMPLE TO_STRING(j) END END END;
      RULE same BODY RULE_FAIL b, n, a WHEN a : job & b : job & a /= b & a'owner = b'owner & n = a'level
        COUNTEREXAMPLE "same" END END)",
               {.definitions = {"model.txt"}, .data = {"a.json"}}),
      ElementsAre(
          "all FAIL",
          R"(1: rec(after:{(1|->"B")},id:"A",level:1,limits:{("t"|->2.0)},owner:rec(name:"x")) job@A)",
          "same FAIL", "1: same job@B job@C", "1: same job@C job@B"));
}

TEST_F(Operations, MistakesAreRefusedWithTheirPlace) {
  write_machine("CONSTANTS hidden PROPERTIES hidden = 1", "Other");
  const auto rule = [](const std::string& body) {
    return "OPERATIONS RULE r BODY " + body + " END";
  };
  const auto when = [&](const std::string& text) {
    return rule("RULE_FAIL x WHEN " + text + " COUNTEREXAMPLE \"\" END");
  };
  const std::string computation = "OPERATIONS COMPUTATION c BODY ";
  for (const auto& [clauses, expected] : std::vector<std::pair<std::string, std::string>>{
           {when("x = 1 & x = \"a\""), "M.rmch:2:53: expected INTEGER, but this is STRING"},
           {when("x = 1 & x"), "expected a predicate, but this is INTEGER"},
           {when("x = rec(a : 1)'b"), "there is no field 'b'"},
           {when("x = {x}"), "expected"},
           {when("x : INTEGER"), "M.rmch:2:34: nothing gives 'x' a finite set of values"},
           {when("x = 1 & #y.(y > x)"), "nothing gives 'y' a finite set"},
           {when("x = card(NATURAL)"), "nothing gives 'x'"},
           {when("x = hidden"), "'hidden' belongs to the machine 'Other'"},
           {when("x = iterate({1 |-> 1}, 2)"), "'iterate' is not supported"},
           {when("x = ({1 |-> 1} >< {1 |-> 2})"), "'><' is not supported"},
           {when("x = STRING_FORMAT(\"~w ~w\", 1)"),
            "this format has 2 '~w', but is given 1 value"},
           {when(R"(x = 1 & REGEX_MATCH("", "("))"), "this pattern is not valid"},
           {when("x = " + repeated("(", 100'000)), "nests more than 500 deep"},
           {when("x = 1" + repeated(" + 1", 100'000)), "nests more than 500 deep"},
           {rule("ANY x WHERE x = 1 THEN skip END"), "'ANY' is not supported"},
           {rule("x := 1"), "'x' is no local variable"},
           {rule("VAR x, y IN x := y END"), "'y' has no value yet"},
           {rule("RULE_FAIL ERROR_TYPE 2 COUNTEREXAMPLE \"\" END"), "error type 2 is out of range"},
           {rule("RULE_FORALL x WHERE x : {1} => x = 1 EXPECT btrue COUNTEREXAMPLE \"\" END"),
            "cannot be an implication"},
           {rule("DEFINE x VALUE 1 END"), "only a computation can DEFINE"},
           {rule("RULE_FAIL WHEN FAILED_RULE(r) COUNTEREXAMPLE \"\" END"), "cycle: r -> r"},
           {"OPERATIONS RULE r ERROR_TYPES 2 BODY RULE_FAIL COUNTEREXAMPLE \"\" END END",
            "never uses its error type 2"},
           {"OPERATIONS RULE a DEPENDS_ON_RULE b BODY skip END; RULE b DEPENDS_ON_RULE a BODY skip "
            "END",
            "cycle: a -> b -> a"},
           {"OPERATIONS RULE a BODY skip END; RULE a BODY skip END",
            "'a' is already defined at M.rmch:2"},
           {"OPERATIONS RULE a DEPENDS_ON_COMPUTATION a BODY skip END",
            "'a' is a rule, not a computation"},
           {computation + "DEFINE x VALUE 1 END; DEFINE x VALUE 2 END END",
            "'x' is already defined"},
           {computation + "DEFINE x VALUE y END; DEFINE y VALUE 2 END END",
            "'y' is read before it is defined"},
           {computation + "FOR i IN {1} DO DEFINE x VALUE i END END END", "cannot stand in a loop"},
           {computation + "DEFINE x VALUE 1 END END; COMPUTATION d REPLACES c BODY skip END",
            "must define the same variables"},
           {computation + "skip END; COMPUTATION d REPLACES c BODY skip END; COMPUTATION e "
                          "REPLACES c BODY skip END",
            "already replaced"},
           {"CONSTANTS a, b PROPERTIES a = b + 1 & b = a + 1",
            "constants depend on each other in a cycle"},
           {"DEFINITIONS d == d + 1 CONSTANTS a PROPERTIES a = d",
            "the definition 'd' uses itself"},
           {"SETS S", "the deferred set 'S' is not supported"},
           {"VARIABLES v", "'VARIABLES' is not supported"},
           {"REFERENCES Missing", "'Missing.rmch': cannot read"},
       }) {
    EXPECT_THAT(outcomes(clauses, {.definitions = {"Other.rmch"}}),
                ElementsAre(HasSubstr(expected)))
        << clauses.substr(0, 200);
  }
}

TEST_F(Operations, LongMachinesAreNotDeep) {
  std::string clauses =
      "DEFINITIONS step(n) == card(v0) + n OPERATIONS COMPUTATION c0 BODY DEFINE v0 VALUE {1} END "
      "END";
  for (int i = 1; i <= 600; ++i) {
    clauses += fmt::format(
        ";\nCOMPUTATION c{0} BODY DEFINE v{0} VALUE {{x | #y.(y : v{1} & x = step(y))}} END END", i,
        i - 1);
  }
  clauses += ";\nRULE r BODY " +
             repeated("RULE_FAIL x WHEN x : v600 & x < 0 COUNTEREXAMPLE \"\" END;\n", 300);
  EXPECT_EQ(only_outcome(clauses + "RULE_FAIL COUNTEREXAMPLE TO_STRING(v600) END END"), "{601}");
}

TEST_F(Operations, CommandPrintsCounterexamplesAndThenStatuses) {
  write_machine(R"(OPERATIONS RULE a BODY RULE_FAIL COUNTEREXAMPLE "" END END;
                   RULE b DEPENDS_ON_RULE a BODY skip END)");
  const Finished run = shell("crosscheck run --rules M.rmch --format jsonl");
  EXPECT_EQ(run.exit_code, 1);
  EXPECT_EQ(run.err + run.out,
            R"({"rule":"a","records":[],"detail":"","error_type":1,"severity":"error"}
{"operation":"a","status":"FAIL"}
{"operation":"b","status":"NOT_CHECKED","blocked_by":["a"]}
)");
  EXPECT_THAT(shell("crosscheck lint --rules M.rmch --ir").out, HasSubstr("function a()"));
}

TEST(Examples, TrackFindsWhatItsPageSays) {
  EXPECT_THAT(
      outcomes(Checker(read_project_file(source_path("examples/track")).project).check()),
      IsSupersetOf({"references_resolve SUCCESS", "reachable FAIL", "1: no route leads to T5",
                    "2: S2 stands 40 m before the end of T2, but needs 60 m",
                    "route_speeds NOT_CHECKED"}));
}

}  // namespace
}  // namespace crosscheck::tests
