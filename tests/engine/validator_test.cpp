// Validator scripts on single documents.

#include "engine/validator.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

class Validators : public testing::Test {
 protected:
  /// "field message" for each violation, then the recommendations; or the error.
  static std::string outcome(const std::string& script, const std::string& document = "{}") {
    write_file("s.vld", script);
    std::vector<std::string> lines;
    try {
      const Validation result = Validator("s.vld").validate(Value::parse(document));
      for (const std::vector<Feedback>& entries : {result.violations, result.recommendations}) {
        for (const auto& [field, message, type] : entries) {
          lines.push_back(field + message.substr(std::string_view("Field").size()));
        }
      }
    } catch (const InputError& error) {
      lines.push_back(place_of(error.diagnostics()[0]) + ": " + error.diagnostics()[0].message);
    }
    return fmt::to_string(fmt::join(lines, "\n"));
  }

  /// For each value whether it passes (+) or not (-).
  static std::string verdicts(const std::string& module, const std::string& policy,
                              const std::string& values) {
    write_file("s.vld", fmt::format(R"(eval("{}", "v", {}).)", module, policy));
    const Validator validator("s.vld");
    const Value all = Value::parse('[' + values + ']');
    std::string marks;
    for (std::size_t i = 0; i <= all.size(); ++i) {
      const Value document = i < all.size() ? Value::object({{"v", all.at(i)}}) : Value::object({});
      marks += i < all.size() ? "" : " absent ";
      marks += validator.validate(document).violations.empty() ? '+' : '-';
    }
    return marks;
  }

  Workspace workspace;
};

TEST_F(Validators, ModulesTakeAnyValue) {
  const std::vector<std::array<const char*, 4>> table{
      {"eq", "3", R"(3, 3.0, "3", null)", "+--- absent -"},
      {"eq", R"([1, {"a": 2,},])", R"([1, {"a": 2}], [1])", "+- absent -"},
      {"ne", "null", "null, 0", "-+ absent +"},
      {"gt", "+1e1", R"(11, 10, "10.5", "x", null, true, [])", "+-+---- absent -"},
      {"le", R"("m")", R"("a", "z", 1)", "+-- absent -"},
      {"ge", "-2.5", R"(-2.5, -3)", "+- absent -"},
      {"gt_length", "2", R"("ab", "äb", [1, 2, 3])", "+-+ absent +"},
      {"eq_length", "2", R"("ab", [1, 2], "a", 12)", "++-- absent -"},
      {"ne_length", "2", R"("ab", "a", 12)", "-+- absent -"},
      {"ge_length", "2", R"("ab", "a")", "+- absent -"},
      {"lt_length", "2", R"("ab", [])", "-+ absent -"},
      {"le_length", "2", R"("ab", "abc")", "+- absent -"},
      {"in", R"("a:b")", R"("b", "a:b", 1)", "+-- absent -"},
      {"in", "[1, null]", R"(1, null, "1")", "++- absent -"},
      {"required", "null", R"(null, "")", "++ absent -"},
      {"null", "null", "null, 0", "+- absent -"},
      {"undefined", "null", "null", "- absent +"},
      {"unset", "null", "null, false", "+- absent +"},
      {"regex", R"("/^a.$/i")", R"("Ab", "ab\n", "abc", 1)", "++-- absent -"},
      {"regex", R"("{^ a [ $]  # why}xD")", R"("a$", "a ", "a")", "++- absent -"},
      {"iban", "null", R"("no93 8601 1117 947", "NO9386011117948", 1)", "+-- absent -"},
      {"bic", "null", R"("DEUTDEFF", "DEUTDEFF500", "DEUTDEFF5")", "++- absent -"},
      {"schema", "{}", R"({}, [], null, [1], 1)", "+++-- absent +"},
      {"schema", R"({"type": "string", "minLength": 2})", R"("ab", 12, 1, null)", "++-- absent -"},
      {"schema", R"({"type": "string", "required": true})", "null", "+ absent -"},
      {"schema", R"({"type": "boolean", "nullable": false})", "null, true, 1", "-+- absent +"},
      {"schema", R"({"type": "integer", "divisibleBy": 3})", R"(-6, "9", 7, 6.0)", "++-- absent -"},
      {"schema", R"({"type": "number", "divisibleBy": 0.1})", "0.3, 0.35", "+- absent -"},
      {"schema", R"({"type": "number", "enum": [1, 2.5]})", R"(1.0, "2.5", 3)", "++- absent -"},
  };
  for (const auto& [module, policy, values, expected] : table) {
    EXPECT_EQ(verdicts(module, policy, values), expected) << module << ' ' << policy;
  }
}

TEST_F(Validators, FieldsAreComparedFromTheRoot) {
  EXPECT_EQ(outcome(R"(select("in") { eval("eq_field", ["a", "b"], "in.a"). }.)",
                    R"({"in": {"a": 1, "b": 2}})"),
            R"(in.b must be equal to field "in.a".)");
}

TEST_F(Validators, SchemaReportsInItsOwnOrder) {
  EXPECT_EQ(outcome(R"(eval("schema", "r", {"properties": {
                         "z": {"type": "array", "items": [{"type": "integer", "minimum": 2,
                                                           "exclusiveMinimum": true}]},
                         "gone": {"type": "string", "minLength": 1},
                         "a": {"type": "number", "maximum": 3.0}}}).)",
                    R"({"r": {"a": 4, "z": [3, 2, "x"]}})"),
            R"(r.z.1 has an exclusive minimum value of "2".
r.z.2 must be typed as "integer".
r.a has a maximum value of "3".
r.a should be typed as "number".)");
}

TEST_F(Validators, EveryKindOfVariableHoldsItsKind) {
  EXPECT_EQ(outcome(R"(` one of each
    set(?b, true). set(#n, 12.3). set($module, "eq"). set(@paths, ["a"]). set(*m, "all").
    set(%policy, {"successes": 9,}). set(^empty, {}). set(^same, ^empty). set($control, *m).
    run($control, %policy) { /* all run */
      eval($module, @paths, ?b). eval($module, @paths, [#n]). select() ^same.
    }.)"),
            "a must be equal to \"1\".\na must be equal to \"[12.3]\".");
}

TEST_F(Validators, NullUncoversTheOuterVariable) {
  EXPECT_EQ(outcome(R"(set(#n, 1). select() { set(#n, 2). set(#n, null). eval("eq", "a", #n). }.)"),
            R"(a must be equal to "1".)");
}

TEST_F(Validators, ABlockWalksADocumentOfAnyDepth) {
  const std::string script = R"(
    set(^walk, { eval("required", "id"). is("required", "next") { select("next") ^walk. }. }).
    run("seq") ^walk.)";
  const auto chain = [](std::size_t depth) {
    return repeated(R"({"id": 1, "next": )", depth) + "{}" + repeated("}", depth);
  };
  EXPECT_EQ(outcome(script, chain(300)), repeated("next.", 300) + "id is required.");
  EXPECT_THAT(outcome(script, chain(900)), HasSubstr("recursion past the depth limit"));
}

TEST_F(Validators, LongScriptsAndArraysAreNotDeep) {
  EXPECT_EQ(
      outcome(repeated(R"(eval("required", "a").)", 3000) + R"(eval("null", "a").)", R"({"a": 1})"),
      "a must be null.");
  EXPECT_EQ(outcome(R"(eval("schema", "a", {"type": "array", "items": [{"type": "integer"}]}).)",
                    R"({"a": [)" + repeated("1,", 5000) + "true]}"),
            R"(a.5000 must be typed as "integer".)");
}

TEST_F(Validators, IncludeRunsInTheCurrentScope) {
  write_file("lib/a.vld", R"(include("b.vld"). set(#n, #m).)");
  write_file("lib/b.vld", R"(eval("required", "id"). include("classpath:c.vld").)");
  write_file("c.vld", "set(#m, 5).");
  EXPECT_EQ(outcome(R"(select("r") { include("lib/a.vld"). eval("eq", "id", #n). }.)",
                    R"({"r": {"id": 1}})"),
            R"(r.id must be equal to "5".)");
}

TEST_F(Validators, InstalledFunctionsAreModules) {
  write_file("f.txt", R"(
    function even (n: integer) -> boolean { n % 2 == 0 }
    function even (all: list<integer>) -> boolean { for all n in all (even(n)) }
    function starts (text: string, with: string) -> boolean { find(text, 0, with) == 0 }
    function half (n: integer) -> integer { n / 2 })");
  EXPECT_EQ(outcome(R"(install("classpath:Unicity/VLD/Parser/Modules.php"). install("f.txt").
                       run("all") { eval("even", ["a", "b", "c", "d", "e"]). eval("starts", "b", "y"). }.)",
                    R"({"a": 2, "b": "x", "c": [2, 4], "d": [2, "4"]})"),
            R"(b must satisfy "even".
d must satisfy "even".
e must satisfy "even".
b must satisfy "starts" with "y".)");
  EXPECT_EQ(outcome(R"(install("f.txt"). eval("half", "a").)"),
            "s.vld:1:24: unknown module 'half'");
  EXPECT_EQ(outcome(R"(select() { install("f.txt"). }. eval("even", "a").)"),
            "s.vld:1:38: unknown module 'even'");
}

TEST_F(Validators, ErrorsHaveAPlaceAndACause) {
  write_file("loop.vld", R"(include("s.vld").)");
  const std::vector<std::pair<std::string, std::string>> table{
      {R"(eval("null", "a") eval("null", "b").)", "s.vld:1:18: expected '.'"},
      {R"(evil("null", "a").)", "s.vld:1:1: unknown statement 'evil'"},
      {R"(eval("null").)", "s.vld:1:1: this statement does not take 1 argument"},
      {R"(eval("null", "a).)", "s.vld:1:14: this string is not closed"},
      {"select() { /* ", "s.vld:1:12: this comment is not closed"},
      {"select() {", "s.vld:1:10: this block is not closed"},
      {"set(#n, 1e999).", "s.vld:1:9: this number is out of range"},
      {R"(set(#n, "five").)", "s.vld:1:9: '#n' cannot hold this"},
      {"set(*v, 1). set($s, *v).", "s.vld:1:9: '$s' cannot hold this"},
      {R"(eval("eq", "a", ^b).)", "s.vld:1:17: a block cannot stand here"},
      {R"(set(*v, null). eval("eq", "a", *v).)", "s.vld:1:32: the variable '*v' is not set here"},
      {R"(is("null", "a") { set(#n, 1). }. eval("eq", "a", #n).)",
       "s.vld:1:50: unknown variable '#n'"},
      {R"(run("any") {}.)", "s.vld:1:5: unknown control 'any'"},
      {R"(eval("null", [1]).)", "s.vld:1:15: a path must be a string"},
      {R"(eval("regex", "a", "a+").)", "s.vld:1:20: this pattern lacks its delimiters"},
      {R"(eval("regex", "a", "/(?=a)/").)", "s.vld:1:20: this pattern is not valid"},
      {R"(eval("schema", "a", {"type": "text"}).)", "s.vld:1:30: unknown type 'text'"},
      {R"(include("loop.vld").)", "loop.vld:1:9: 's.vld' includes itself"},
      {R"(include("../x.vld").)", "s.vld:1:9: '../x.vld': it lies outside the project"},
      {R"(include("none.vld").)", "s.vld:1:9: 'none.vld': cannot read"},
      {R"(set(^b, { run("seq") ^b. }). run("seq") ^b.)", "blocks nest more than 200 deep"},
      {R"(set(^b, { select() ^b. }). select() ^b.)", "recursion past the depth limit"},
      {"set(@a, " + repeated("[", 100'000), "this nests more than 200 deep"},
      {repeated("select() {", 100'000), "this nests more than 200 deep"},
      {"set(@a, []). " + repeated("set(@a, [@a, @a]). ", 40), "the script is too large"},
  };
  for (const auto& [script, expected] : table) {
    EXPECT_THAT(outcome(script), HasSubstr(expected)) << script.substr(0, 80);
  }
}

TEST_F(Validators, GrowthIsBounded) {
  write_file("deep.txt", "function deep (" + repeated("list<", 65) + "integer" + repeated(">", 65) +
                             ") -> boolean { true }");
  EXPECT_THAT(outcome(R"(install("deep.txt"). eval("deep", "a").)"),
              HasSubstr("collections nest more than 64 deep"));
  EXPECT_THAT(outcome(R"(eval("null", ")" + repeated("a.", 200) + R"(a").)"),
              HasSubstr("more than 200 parts"));

  write_file("0.vld", "");
  for (int i = 1; i <= 60; ++i) {
    write_file(fmt::format("{}.vld", i), repeated(fmt::format(R"(include("{}.vld").)", i - 1), 2));
  }
  EXPECT_THAT(outcome(R"(include("60.vld").)"), HasSubstr("the script is too large"));
}

TEST_F(Validators, WithoutARequirementTypeAScriptIsNoRule) {
  write_file("s.vld", R"(eval("required", "id").)");
  write_file("none.json", "[]");
  const Finished run = shell("crosscheck run --rules s.vld --data none.json");
  EXPECT_EQ(run.exit_code, 0);
  EXPECT_THAT(run.err, HasSubstr("there are no rules"));
}

TEST_F(Validators, CommandPrintsTheResultAndFailsOnAViolation) {
  write_file("s.vld", R"(eval("schema", "n", {"type": "number"}). eval("required", "id").)");
  write_file("good.json", R"({"id": 1, "n": 1.5})");
  write_file("bad.json", R"({"n": 1})");
  EXPECT_EQ(shell("crosscheck validate s.vld good.json").exit_code, 0);

  const Finished bad = shell("crosscheck validate s.vld bad.json");
  EXPECT_EQ(bad.exit_code, 1);
  EXPECT_EQ(bad.out, R"({"violations":[
  {"fields":[{"field":"id"}],"message":"Field is required.","type":"Missing"}
],"recommendations":[
  {"fields":[{"field":"n"}],"message":"Field should be typed as \"number\".","type":"Set"}
]}
)");
}

}  // namespace
}  // namespace crosscheck::tests
