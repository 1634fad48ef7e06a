// How machines written for ProB are read: their rarer forms, their mistakes, and damaged input.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/machines.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Table = std::vector<std::pair<std::string, std::string>>;

std::string rule(const std::string& body) {
  return " OPERATIONS RULE r BODY " + body + " END ";
}

std::string showing(const std::string& expression) {
  return rule("RULE_FAIL COUNTEREXAMPLE TO_STRING(" + expression + ") END");
}

/// The pattern for each number from 1 to `count`, as {0}, and the one before it, as {1}.
std::string numbered(const std::string& pattern, int count) {
  std::string text;
  for (int i = 1; i <= count; ++i) {
    text += fmt::format(fmt::runtime(pattern), i, i - 1);
  }
  return text;
}

class Idioms : public testing::Test {
 protected:
  static void expect_values(const Table& table) {
    for (const auto& [clauses, expected] : table) {
      EXPECT_EQ(only_outcome(clauses), expected) << clauses;
    }
  }

  static void expect_refusals(const Table& table) {
    for (const auto& [clauses, expected] : table) {
      EXPECT_THAT(outcomes(clauses), ElementsAre(AllOf(HasSubstr("M.rmch:"), HasSubstr(expected))))
          << clauses.substr(0, 200);
    }
  }

  Workspace workspace;
};

TEST_F(Idioms, ASemicolonComposesInAnyBrackets) {
  const std::string both = "CONSTANTS p, q PROPERTIES p = {1 |-> 2} & q = {2 |-> 3}";
  expect_values({
      {both + showing("ran(p ; q)"), "{3}"},
      {both + showing("{p ; q}"), "{{(1|->3)}}"},
      {both + showing("(0, p ; q)"), "(0|->{(1|->3)})"},
      {both + showing("rec(a : p ; q)'a(1)"), "3"},
      {both + showing("UNION(x).(x : {1} | p ; q)"), "{(1|->3)}"},
      {both + " DEFINITIONS at(f) == f(1)" + showing("at(p ; q)"), "3"},
  });
}

TEST_F(Idioms, LiteralsHaveTheirOtherSpellings) {
  expect_values({
      {showing("0x1F\u00A0+ 0xa"), "41"},
      {showing("<> <- 4"), "{(1|->4)}"},
      {showing("'''one\r\ntwo'''"), "one\ntwo"},
  });
}

TEST_F(Idioms, VariablesHideDefinitions) {
  expect_values({
      {"DEFINITIONS x == 9" + showing("{x | x : 1..2} \\/ {x}"), "{1,2,9}"},
      {"DEFINITIONS d(x) == card({x | x : 1..2}) + x" + showing("d(5)"), "7"},
      {"DEFINITIONS x == 9; d == x" + showing("LET x BE x = 1 IN x + d END"), "10"},
      {"DEFINITIONS `a b`(`c d`) == `c d` + 1" + showing("`a b`(1)"), "2"},
      {"DEFINITIONS x == 9" +
           rule("FOR x IN {x + 1} DO RULE_FAIL COUNTEREXAMPLE TO_STRING(x) END END"),
       "10"},
  });
}

TEST_F(Idioms, DefinitionsComeFromReferencesAndLibraries) {
  write_file("Units.mch", "MACHINE Units CONSTANTS km PROPERTIES km = 1000 END");
  write_file("Line.mch", "MACHINE Line EXTENDS Units CONSTANTS n PROPERTIES n = 2 * km END");
  write_machine("REFERENCES Line DEFINITIONS half(x) == x / 2; gauge == 1000", "Base");
  write_file("LibraryOfOurs.def", "DEFINITIONS ours == 7;");
  write_file("a.xml", "<a/>");
  expect_values({
      {"DEFINITIONS gauge == 1435 REFERENCES Base" + showing("half(n) + gauge"), "2435"},
      {R"(DEFINITIONS "LibraryOfOurs.def")" + showing("ours"), "7"},
      {R"(DEFINITIONS "LibraryXML.def")" +
           showing(R"(bool(READ_XML("a.xml", "auto") : seq(XML_ELement_Type)))"),
       "TRUE"},
      {R"(DEFINITIONS "LibraryXML.def"; XML_ELement_Type == 1)" + showing("XML_ELement_Type"), "1"},
  });
}

TEST_F(Idioms, DefinitionsForOtherToolsCanStay) {
  EXPECT_EQ(only_outcome(R"(DEFINITIONS
      SET_PREF_MAXINT == 2147483647; SET_PREF_MININT == -1; GOAL == FAILED_RULE(r);
      label == ```it is ${x}```; drawn == {x • x ∈ S | closure(x)};
      step == CASE x OF EITHER 1 THEN WHILE x < 2 DO skip INVARIANT btrue VARIANT 1 END END END;)" +
                         showing("MAXINT")),
            "2147483647");
}

TEST_F(Idioms, AnEquationBetweenConstantsWorksBothWays) {
  expect_values({
      {"CONSTANTS a, b, c PROPERTIES b = c & a = b & a = 4" + showing("c"), "4"},
      {"CONSTANTS a PROPERTIES a = a & a = 4" + showing("a"), "4"},
  });
}

TEST_F(Idioms, AFunctionCanBeCalledInAFormula) {
  EXPECT_THAT(outcomes(R"(OPERATIONS
      COMPUTATION c BODY DEFINE extra VALUE 10 END END;
      FUNCTION out <-- add(a, b) PRECONDITION a > 0 BODY out := a + b + extra END;
      RULE fine BODY RULE_FAIL x WHEN x : 1..3 & add(x, x) = 14 COUNTEREXAMPLE TO_STRING(add(x, 1)) END END;
      RULE wrong BODY RULE_FAIL WHEN add(0, 0) = 1 COUNTEREXAMPLE "" END END)"),
              ElementsAre("c EXECUTED", "fine FAIL", "1: 13", "wrong NOT_CHECKED",
                          HasSubstr("! false precondition")));
}

TEST_F(Idioms, MistakesInDefinitionsAreRefusedEvenIfNothingUsesThem) {
  expect_refusals({
      {"DEFINITIONS d == 1 RULE r BODY skip END", "found 'RULE'"},
      {"DEFINITIONS d == 1 e == 2", "found '=='"},
      {"DEFINITIONS d == {(1}", "expected ')'"},
      {"DEFINITIONS d == IF btrue THEN 1 ELSE 2", "expected 'END'"},
      {"DEFINITIONS d == ; e == 1", "expected the body"},
      {"DEFINITIONS d == 1 INVARIANT bfalse", "'INVARIANT' is not supported"},
      {"DEFINITIONS d == 1 VALUES x = 1", "'VALUES' is not supported"},
      {"DEFINITIONS d(x, x) == x", "'x' is named twice"},
      {"DEFINITIONS d == 1 CONSTANTS d", "'d' is already defined"},
      {"DEFINITIONS GOAL == FAILED_RULE(gone)", "there is no rule 'gone'"},
      {"DEFINITIONS GOAL == 1", "expected a predicate"},
  });
}

TEST_F(Idioms, WhatProBRefusesIsRefused) {
  const std::string replaced = "; COMPUTATION new REPLACES old BODY DEFINE x VALUE {1} END END";
  const std::string function = "OPERATIONS FUNCTION a, b <-- f(x) BODY a, b := x, x END";
  expect_refusals({
      {"PROPERTIES btrue PROPERTIES btrue", "PROPERTIES is given twice"},
      {"SEES Other", "'SEES' is not supported"},
      {"OPERATIONS RULE r ERROR_TYPES 0 BODY skip END", "at least one error type"},
      {"OPERATIONS RULE r TAGS 1 BODY skip END", "expected a name"},
      {"OPERATIONS COMPUTATION c CLASSIFICATION k BODY skip END", "found 'CLASSIFICATION'"},
      {rule(R"(RULE_FAIL b COUNTEREXAMPLE "" END)"), "expected 'WHEN'"},
      {rule(R"(RULE_FAIL b WHEN b = TRUE => bfalse COUNTEREXAMPLE "" END)"), "an implication"},
      {rule(R"(RULE_FAIL WHEN btrue UNCHECKED "" COUNTEREXAMPLE "" END)"), "found 'UNCHECKED'"},
      {showing("TRUE()"), "expected an argument"},
      {showing("neg(1)"), "unknown name 'neg'"},
      {"OPERATIONS COMPUTATION old BODY DEFINE x VALUE gone END END" + replaced, "name 'gone'"},
      {"OPERATIONS COMPUTATION old BODY DEFINE x VALUE {TRUE} END END" + replaced, "POW(BOOL)"},
      {"OPERATIONS RULE a REPLACES b BODY skip END; RULE b REPLACES a BODY skip END",
       "'a' replaces itself"},
      {function + "; RULE r BODY VAR v IN v := f(1) END END", "gives 2 results"},
      {"CONSTANTS c PROPERTIES c = f(1) " + function, "'f' is no constant"},
  });
}

TEST_F(Idioms, WhatIsLeftOutIsNamed) {
  expect_refusals({
      {"(size)", "parameters are not supported"},
      {showing("bool(1 ∈ {1})"), "'∈' is not supported"},
      {showing("```${1}```"), "a template string is not supported"},
      {showing("{x . x : {1} | x}"), "'{x . P | E}' is not supported"},
      {rule(R"(PRINT("x"))"), "'PRINT' is not supported"},
      {"DEFINITIONS SET_PREF_MAXINT == 3" + showing("bool(4 : NAT)"), "SET_PREF_MAXINT"},
  });
}

TEST_F(Idioms, GrowthIsBounded) {
  expect_refusals({
      {showing("{}(1" + repeated(", 1", 50'000) + ')'), "nests more than 500 deep"},
      {rule("FOR x0" + numbered(", x{0}", 600) + " IN {} DO skip END"), "more than 500 variables"},
      {showing("0x" + repeated("F", 17)), "out of range"},
      {"DEFINITIONS d0 == \"" + repeated("x", 100'000) + '"' +
           numbered("; d{0} == d{1} ^ d{1}", 60) + showing("d60"),
       "more than 1,000,000 parts"},
      {"CONSTANTS c0" + numbered(", c{0}", 60) + R"( PROPERTIES c0 = "")" +
           numbered(" & c{0} = c{1} ^ c{1}", 60) + showing("STRING_FORMAT(c60)"),
       "too many parts"},
      {"CONSTANTS c0" + numbered(", c{0}", 60) + " PROPERTIES c0 = {x | x > 0}" +
           numbered(" & c{0} = {{x | x : c{1} & x : c{1}}}", 60) + showing("bool(1 : c60)"),
       "too many infinite sets"},
      {showing("IF btrue THEN 1" + repeated(" ELSIF btrue THEN 1", 1'000)), "more than 500 deep"},
      {rule("VAR v IN v := 0" + repeated("; v := v + 1", 2'000) + " END"), "this is too large"},
  });
}

TEST_F(Idioms, AMachineThatIsCutOffIsRefused) {
  const std::string whole = R"(RULES_MACHINE M /* all */ SETS S = {a, `b+`} CONSTANTS c
      PROPERTIES c = %x.(x : S | '''t''') OPERATIONS RULE r BODY fail(c(a)) END
      DEFINITIONS fail(m) == RULE_FAIL COUNTEREXAMPLE m ^ "\"" END END)";
  const auto is_refused = [](const std::string& text) {
    write_file("M.rmch", text);
    try {
      Checker({.definitions = {"M.rmch"}}).check();
    } catch (const InputError&) {
      return true;
    }
    return false;
  };
  for (std::size_t length = 0; length <= whole.size(); ++length) {
    EXPECT_EQ(is_refused(whole.substr(0, length)), length < whole.size()) << length;
  }
}

TEST_F(Idioms, ATableWithAnotherSeparatorIsRefused) {
  write_file("a.csv", "name;km\nUlm;3\n");
  EXPECT_EQ(only_outcome(showing(R"(READ_CSV_STRINGS("a.csv"))")),
            "a.csv:1:1: the cells are separated by ';'");
}

}  // namespace
}  // namespace crosscheck::tests
