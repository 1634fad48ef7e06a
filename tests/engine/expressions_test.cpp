// Expressions over JSON.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "engine/matcher.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

using Table = std::vector<std::pair<std::string, std::string>>;

std::string outcome(const std::string& expression) {
  const Value variables = Value::parse(
      R"({"arr": [0, 1, 2, 3, 4, 5, 6], "n": 2, "on": true, "key": "field", "c": "k",
          "var": {"field": {"field": [[7], [8]]}}, "größe": 1.0})");
  try {
    return evaluate(expression, variables).json();
  } catch (const InputError& error) {
    const Diagnostic& first = error.diagnostics().front();
    return fmt::format("{}: {}", first.column, first.message);
  }
}

void expect_all(const Table& table) {
  for (const auto& [expression, expected] : table) {
    EXPECT_EQ(outcome(expression), expected) << expression;
  }
}

TEST(Expressions, HaveLiteralsAndVariables) {
  expect_all({
      {"[nil, null, true, false, 3, 3.2, []]", "[null,null,true,false,3,3.2,[]]"},
      {R"(["Hello, 世界!\n", "te\"xt", `te"xt`])", R"(["Hello, 世界!\u000a","te\"xt","te\"xt"])"},
      {R"([{}, {"a": 1, "b": {c: 3}}])", R"([{},{"a":1,"b":{"k":3}}])"},
      {R"({"key" + 42: 1, "k" + "e" + "y": 2})", R"({"key":2,"key42":1})"},
      {"[0xA, 0x0A, 0xFF, 0xFFFFFFFF, 0xFFFFFFFFFFFFFFFF]", "[10,10,255,4294967295,-1]"},
      {"[017, .75, 19., 3e3, größe]", "[17,0.75,19.0,3000.0,1.0]"},
      {"[[1, 2, 3][1], [1, [2, 3, 42]][1][2]]", "[2,42]"},
      {R"([{"a": 1}.a, {"a": {"b": 42}}.a.b, {"a": {"b": 42}}["a"]["b"]])", "[1,42,42]"},
      {R"(var["fie" + "ld"].field[3 - n][0] + var[key][key][0][0])", "15"},
      {"{ 1 + 1 } * 2", "4"},
  });
}

TEST(Expressions, MinAndMaxGiveOneOfTheirNumbers) {
  expect_all({
      {"max([9007199254740993][0], n)", "9007199254740993"},
      {"[min(arr[1], 2), max(n, 2.5, 1), min(größe, 1)]", "[1,2.5,1.0]"},
      {"max(key, 1)", "1: value of the wrong type"},
  });
}

TEST(Expressions, HaveNoThesaurus) {
  EXPECT_THAT(outcome(R"("stop" synonym "halt")"), HasSubstr("need a thesaurus"));
}

TEST(Expressions, Calculate) {
  expect_all({
      {"[1 + 2 * 3, (1 + 2) * 3, 2 * 3 + 2.5, 12 - 7 - 5, 24 / 10, 24.0 / 10]",
       "[7,9,8.5,0,2,2.4]"},
      {"[4 % 3, 144 % 85, 5.5 % 2, 10 % 3.5, -7 % 2]", "[1,59,1.5,3.0,-1]"},
      {"[-4, 5 + -4, -5 - -4, -(4+3), -n, 1 + - -1]", "[-4,1,-1,-7,-2,2]"},
      {"[8 | 2, 9 | 5, 8 | 2.0, 13 & 10, 10 & 15.0 & 2, 13 ^ 10, 10 ^ 15 ^ 1]",
       "[10,13,10,8,2,7,4]"},
      {"[~-1, (~0xA55A) & 0xFFFF, ~0xFFFFFFFF, ~0xFFFFFFFFFFFFFFFF]", "[0,23205,-4294967296,0]"},
      {"[1 << 0, 1 << 2, 8 << -1, 8 >> -1, 1 << 32, 1 << 64]", "[1,4,4,16,4294967296,0]"},
      {"[1 << 63, 0x8000000000000000 >> 63, 0x80000000 >> 31]", "[-9223372036854775808,-1,1]"},
  });
}

TEST(Expressions, JoinAndSlice) {
  expect_all({
      {R"(["text" + 42, "text" + 4.2, 42 + "text", "text" + nil, "text" + true, "" + 31.0])",
       R"(["text42","text4.2","42text","textnil","texttrue","31"])"},
      {"[[0, 1] + [2, 3], [0] + [1] + [[2]] + []]", "[[0,1,2,3],[0,1,[2]]]"},
      {R"({"b": 3, "c": 4} + {"a": 1, "b": 2} + {})", R"({"a":1,"b":2,"c":4})"},
      {R"(["abcdefg"[:], "abcdefg"[1:], "abcdefg"[:6], "abcdefg"[2:5], "Hello, 世界"[7:10]])",
       R"(["abcdefg","bcdefg","abcdef","cde","世"])"},
      {"[arr[5:], arr[:2], arr[2:5], arr[3:3], arr[nil:1.0]]", "[[5,6],[0,1],[2,3,4],[],[0]]"},
      {"[arr[:1] + [99], arr[1]]", "[[0,99],1]"},
  });
}

TEST(Expressions, Decide) {
  expect_all({
      {R"([3 <-4, 45 > 3.4, -4 <= -1, 3.5 >= 3.5, "a" < "b"])", "[false,true,true,true,true]"},
      {"[true || false && false, false && false || true, !!true, !on]", "[true,true,true,false]"},
      {R"([2 < 5 ? "a" : 1.5, 9 > 12 ? "a" : [42], false ? (true ? 1:2) : (true ? 3:4)])",
       R"(["a",[42],3])"},
      {R"(["txt" in [nil, "txt"], true in [nil, 1], nil in [nil], 42.0 in [42], "field" in var])",
       "[true,false,true,true,true]"},
      {"[2 in [1, [2, 3]], [2, 3] in [1, [2, 3]], 1 + 5 in [6]]", "[false,true,true]"},
      {R"([{"x": nil} == {"y": 5}, [1, {"a": 2}] == [1.0, {"a": 2.0}], 1 == "1"])",
       "[false,true,false]"},
      {"[false && ghost, ghost || true, true ? 1 : 1 / 0]", "[false,true,1]"},
      {"[count x in arr (x % 2 == 0), kind_of(n), to_number(\"2.5\")]", R"([4,"integer",2.5])"},
  });
}

TEST(Expressions, FailWithAPlaceAndACause) {
  expect_all({
      {"1 + ghost", "5: unknown variable 'ghost'"},
      {"var.other", "5: no such member 'other'"},
      {"arr[7]", "4: index out of range"},
      {"arr[3:2]", "4: slice out of range"},
      {"n / 0", "3: division by zero"},
      {"9223372036854775807 + n", "21: overflow"},
      {"8 | 2.1", "5: value of the wrong type"},
      {R"("a" + [])", "5: value of the wrong type"},
      {R"({"k": 1, c: 2})", "1: key given twice"},
  });
  for (const char* wrong : {"1 + --1", "", "[1, [2, 3, 42][1][2]", "0x80000000 00000000", "f(1)"}) {
    EXPECT_THROW(evaluate(wrong), InputError) << wrong;
  }
  EXPECT_THAT(outcome(repeated("[", 100'000)), HasSubstr("deep"));
}

TEST(EvalCommand, PrintsJsonOrAnError) {
  const Workspace workspace;
  write_file("v.json", R"({"n": 2})");
  EXPECT_EQ(shell("crosscheck eval --vars v.json -- '-n'").out, "-2\n");
  EXPECT_EQ(shell("crosscheck eval '[1,2]'").out, "[1,2]\n");
  const Finished failed = shell("crosscheck eval 'n + 1'");
  EXPECT_EQ(failed.exit_code, 2);
  EXPECT_THAT(failed.err, HasSubstr("expression:1:1"));
}

}  // namespace
}  // namespace crosscheck::tests
