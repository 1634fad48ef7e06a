// The value of each construct of B that machines can use.

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/machines.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;
using Table = std::vector<std::pair<std::string, std::string>>;

class Formulas : public testing::Test {
 protected:
  static std::string outcome(const std::string& expression) {
    return only_outcome(fmt::format(R"(
      SETS COLOUR = {{red, green, blue}}
      CONSTANTS r, s, double, odd, fib, down
      PROPERTIES r = {{1 |-> "a", 2 |-> "b", 2 |-> "c"}} & s = [5, 6, 7] &
        double = %x.(x : NATURAL | 2 * x) & odd = {{x | x mod 2 = 1}} &
        down = %n.(n : NATURAL | IF n - 1 : dom(down) THEN n + down(n - 1) ELSE 0 END) &
        fib = %n.(n : NATURAL | IF n < 2 THEN n ELSE fib(n - 1) + fib(n - 2) END)
      OPERATIONS RULE shown BODY RULE_FAIL COUNTEREXAMPLE TO_STRING({}) END END)",
                                    expression));
  }

  static void expect_values(const Table& table) {
    for (const auto& [expression, expected] : table) {
      EXPECT_EQ(outcome(expression), expected) << expression;
    }
  }

  static void expect_truth(const Lines& holding, const Lines& failing) {
    for (const std::string& predicate : holding) {
      EXPECT_EQ(outcome("bool(" + predicate + ')'), "TRUE") << predicate;
    }
    for (const std::string& predicate : failing) {
      EXPECT_EQ(outcome("bool(" + predicate + ')'), "FALSE") << predicate;
    }
  }

  Workspace workspace;
};

TEST_F(Formulas, Numbers) {
  expect_values({
      {"1 + 2 * 3 - 4", "3"},
      {"-7 / 2", "-3"},
      {"7 mod 4", "3"},
      {"2 ** 3 ** 2", "512"},
      {"(-1) ** 1001", "-1"},
      {"(succ(1), pred(1), MAXINT, MININT)", "(((2|->0)|->2147483647)|->-2147483648)"},
      {"1.5 * 2.0 - 2.5e-1", "2.75"},
      {"(real(2), floor(-1.5), ceiling(1.2))", "((2.0|->-2)|->2)"},
      {"(RABS(-2.5), RSQRT(6.25))", "(2.5|->2.5)"},
      {"(min({3, -1}), max({0.5, 1.5}))", "(-1|->1.5)"},
      {"SIGMA(x).(x : -1..3 | x * x)", "15"},
      {"PI(x).(x : 1..4 | x)", "24"},
      {"SIGMA x.(x : {} | 1.5)", "0.0"},
  });
}

TEST_F(Formulas, PredicatesHaveThePrecedenceOfB) {
  expect_truth({"btrue", "not(bfalse)", "1 /= 2 & 1 < 2 & 2 <= 2 & 3 > 2 & 3 >= 3",
                "1 = 2 => 1 = 3", "1 = 2 <=> 1 = 3", "1 = 2 & 1 = 2 or 1 = 1",
                "1 = 2 & 1 = 1 => 1 = 2", "IF 1 = 2 THEN bfalse ELSE btrue END",
                "#x.(x : 1..3 & x > 2)", "!(x, y).(x : 1..3 & y = x + 1 => y > x)",
                "!x.(x : {} => x > 1)", "1 |-> 2..3 = (1, {2, 3})", "LET a BE a = 1 IN a > 0 END"},
               {"1 = 1 or 1 = 1 & 1 = 2", "1 = 2 => 1 = 1 => 1 = 2", "1 = 2 & 1 = 2 <=> 1 = 2",
                "#x.(x : 1..3 & x > 3)", "!x.(x : 1..3 => x < 3)", "!b.(b = TRUE)"});
}

TEST_F(Formulas, Sets) {
  expect_values({
      {"{5, -3, 2, 5}", "{-3,2,5}"},
      {"card(3..1)", "0"},
      {"({1, 2} \\/ {3}) /\\ 2..9", "{2,3}"},
      {"(1..4) - {2} \\ {4}", "{1,3}"},
      {"{1, 2} * {TRUE}", "{(1|->TRUE),(2|->TRUE)}"},
      {"(union({{1}, {2}}), inter({{1, 2}, {2}}))", "({1,2}|->{2})"},
      {"UNION(x).(x : 1..2 | {x, 10 * x})", "{1,2,10,20}"},
      {"INTER(x).(x : 1..2 | x..3)", "{2,3}"},
      {"{{2}, {}, {1, 3}}", "{{},{1,3},{2}}"},
      {"(COLOUR, BOOL)", "({red,green,blue}|->{FALSE,TRUE})"},
      {"((1..5) /\\ odd, odd /\\ {3, 4}, (1..3) - odd)", "(({1,3,5}|->{3})|->{2})"},
      {"(MU({4}), MU_WD({5}), CHOOSE({blue, green}))", "((4|->5)|->green)"},
      {"rec(b : 33, a : 22)", "rec(a:22,b:33)"},
      {R"(rec(a : rec(id : "x\""))'a)", R"(rec(id:"x\""))"},
      {"IF 1 = 2 THEN 1 ELSIF 2 = 2 THEN 2 ELSE 3 END", "2"},
      {"LET a, b BE a = 1..3 & b = card(a) IN b * b END", "9"},
  });
}

TEST_F(Formulas, Relations) {
  expect_values({
      {"(dom(r), ran(r))", R"(({1,2}|->{"a","b","c"}))"},
      {"(r(1), r[{2, 3}], r~(\"c\"))", R"((("a"|->{"b","c"})|->2))"},
      {"({2} <| r, {2} <<| r)", R"(({(2|->"b"),(2|->"c")}|->{(1|->"a")}))"},
      {R"((r |> {"a"}, r |>> {"a", "b"}))", R"(({(1|->"a")}|->{(2|->"c")}))"},
      {"r <+ {2 |-> \"z\"}", R"({(1|->"a"),(2|->"z")})"},
      {"({0 |-> 2, 0 |-> 1} ; r)", R"({(0|->"a"),(0|->"b"),(0|->"c")})"},
      {"closure1({1 |-> 2, 2 |-> 3})", "{(1|->2),(1|->3),(2|->3)}"},
      {"fnc(r)", R"({(1|->{"a"}),(2|->{"b","c"})})"},
      {"(id({1}), id(INTEGER)(9))", "({(1|->1)}|->9)"},
      {"(prj1(INTEGER, STRING)(1, \"a\"), prj2(1 |-> 2), prj2({1}, {2}))",
       "((1|->2)|->{((1|->2)|->2)})"},
      {"%(x, y).(x : 1..2 & y = 5 | x + y)", "{((1|->5)|->6),((2|->5)|->7)}"},
      {"(double(21), double[{-1, 2}], r[odd], fib(15))", R"((((42|->{4})|->{"a"})|->610))"},
      {"({1 |-> 2, 2 |-> -1} ; double)", "{(1|->4)}"},
      {"down(3)", "6"},
      {R"(LET f BE f = %x.(x : STRING | x ^ "!") IN f("a") END)", "a!"},
  });
}

TEST_F(Formulas, Sequences) {
  expect_values({
      {R"(["a", "b"])", R"({(1|->"a"),(2|->"b")})"},
      {"(size(s), first(s), last(s), s(2), size([]))", "((((3|->5)|->7)|->6)|->0)"},
      {"SORT({9, -1})", "{(1|->-1),(2|->9)}"},
  });
  expect_truth({"front(s) = [5, 6]", "tail(s) = [6, 7]", "rev(s) = [7, 6, 5]",
                "s ^ [8] = [5, 6, 7, 8]", "4 -> s <- 8 = [4, 5, 6, 7, 8]",
                "conc([s, [], [1]]) = [5, 6, 7, 1]", "s /|\\ 1 = [5]", "s \\|/ 2 = [7]"},
               {"s = [5, 6]"});
}

TEST_F(Formulas, TypesAreTestsOfMembership) {
  expect_truth({"-1 : INTEGER",
                "0 : NATURAL",
                "0 /: NATURAL1",
                "5 : NAT1",
                "\"a\" : STRING",
                "TRUE : BOOL",
                "1.5 : REAL",
                "5 : 1..9000000000000",
                "{1} : POW(NATURAL)",
                "{} : FIN({1})",
                "s : seq(5..7)",
                "s : iseq1(INTEGER)",
                "rec(a : 1, b : red) : struct(b : COLOUR, a : NAT)",
                "(1, \"a\") : odd * STRING",
                "r : INTEGER <-> STRING",
                "s : NATURAL +-> NATURAL",
                "s : 1..3 --> INTEGER",
                "s : 1..9 >+> NAT",
                "s : 1..3 >->> 5..7",
                "s : NAT +->> 5..7",
                "s : 1..3 -->> 5..7",
                "s : 1..3 >-> NAT",
                "3 : dom(double)",
                "2 |-> 4 : double",
                "{1} <: {1}",
                "{1} <<: NATURAL",
                "{1} /<<: {1}",
                "{0} /<: odd",
                "2 : dom(r)"},
               {"-1 : NATURAL", "3000000000 : INT", "{-1} : POW(NATURAL)", "{} : POW1({1})",
                "{2 |-> 1} : seq(INTEGER)", "[1, 1] : iseq(NAT)", "r : INTEGER +-> STRING",
                "s : INTEGER --> INTEGER", "s : 1..4 --> INTEGER", "[1, 1] : NAT >+> NAT",
                "s : 1..3 -->> 5..8", "-3 : dom(double)", "2 |-> 5 : double", "{1} <<: {1}"});
}

TEST_F(Formulas, Library) {
  expect_values({
      {R"(STRING_FORMAT("~w and ~w~n~~", "a", {"b"}))", "a and {\"b\"}\n~"},
      {R"(STRING_FORMAT("is " ^ r(1) ^ "~w", 1))", "is a1"},
      {R"((STRING_TO_INT("-12"), STRING_TO_REAL("2.5e1"), STRING_TO_REAL("3")))",
       "((-12|->25.0)|->3.0)"},
      {R"(TYPED_STRING_TO_ENUM(COLOUR, "green"))", "green"},
      {R"(STRING_SPLIT("a,,b", ","))", R"({(1|->"a"),(2|->""),(3|->"b")})"},
      {R"(STRING_REPLACE("a.b.", ".", "--") ^ STRING_TO_LOWER("ÄB"))", "a--b--äb"},
      {R"(REGEX_SEARCH_STR("ab12c3", "\d+") ^ REGEX_SEARCH_STR("a", "x"))", "12"},
      {"'''two\nlines''' /*@desc \"a pragma\" */ // a comment\n", "two\nlines"},
  });
  expect_truth(
      {R"(STRING_IS_INT("7"))", R"(STRING_IS_NUMBER("7.5"))", R"(REGEX_MATCH("ab", "a|ab"))"},
      {R"(STRING_IS_INT("7.5"))", R"(STRING_IS_NUMBER("inf"))", R"(REGEX_MATCH("ab", "a"))"});
}

TEST_F(Formulas, BindersFindTheSourcesOfTheirVariables) {
  expect_values({
      {"{x, y | x |-> y : r & y /= \"b\"}", R"({(1|->"a"),(2|->"c")})"},
      {"{y | 2 |-> y : r}", R"({"b","c"})"},
      {"{x | x |-> x : {1 |-> 1, 1 |-> 2}}", "{1}"},
      {"{a, b | rec(q : b, p : a) : {rec(p : 1, q : 2)}}", "{(1|->2)}"},
      {"{x | x : INTEGER & x > 1 & x : 1..3}", "{2,3}"},
      {"{x, y | y = x + 1 & 4 = x}", "{(4|->5)}"},
      {"{x | x = 1 or x : {5, 6} & x > 5}", "{6}"},
      {"{x | x = 1 or (x : {5, 6} & x > 5)}", "{1,6}"},
      {"{x | #y.(y : 1..2 & x = 10 * y)}", "{10,20}"},
      {"{x, y | IF x > 1 THEN y = 0 ELSE y : {7} END & x : 1..2}", "{(1|->7),(2|->0)}"},
      {"{a, b | {a, b} <: {1, 2} & a /= b}", "{(1|->2),(2|->1)}"},
      {"{d | #(a, b).({a |-> d, b |-> d} <: {1 |-> 5, 2 |-> 5, 3 |-> 6} & a /= b)}", "{5}"},
      {"{a, b | s~(a) = pred(s~(b))}", "{(5|->6),(6|->7)}"},
      {"{c | c /= red}", "{green,blue}"},
      {"{n | n : NATURAL & n < 3}", "{0,1,2}"},
      {"{x | x : 0..2 & x /= 0 & 4 / x = 2}", "{2}"},
  });
}

TEST_F(Formulas, WhatIsIllDefinedIsAnError) {
  for (const auto& [expression, expected] : Table{
           {"1 / 0", "division by zero"},
           {"-1 mod 2", "outside its domain"},
           {"2 ** 64", "overflow"},
           {"r(3)", "outside its domain"},
           {"r(2)", "not exactly one value"},
           {"double(-1)", "outside its domain"},
           {"MU({1, 2})", "not exactly one value"},
           {"max({})", "set without members"},
           {"size(r)", "no sequence"},
           {"first([])", "out of range"},
           {R"(STRING_TO_INT("x"))", "no such number"},
           {R"(TYPED_STRING_TO_ENUM(COLOUR, "pink"))", "not exactly one value"},
           {"{x | x : 1..3 & #y.(y = s(x + 1))}", "outside its domain"},
           {"card(1..9000000000000)", "size limit"},
           {"fib(5000)", "limit"},
       }) {
    EXPECT_THAT(outcome(expression), AllOf(testing::StartsWith("! "), HasSubstr(expected)))
        << expression;
  }
}

}  // namespace
}  // namespace crosscheck::tests
