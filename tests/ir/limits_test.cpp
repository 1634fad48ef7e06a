// Definitions far past the language's limits get a message; those at the limits run.

#include "ir/core/limits.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "ir/languages/clex/pattern.h"
#include "tests/support/check.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Limits : public testing::Test {
 protected:
  static Checked with_body(const std::string& body, const std::string& functions = "") {
    return check(
        fmt::format("requirement r {{ n integer; }}\n{}\nrule a (x: r) {{ {} }}", functions, body),
        R"({"#": "A"})");
  }

  Workspace workspace;
};

TEST_F(Limits, DeepNestingIsRefused) {
  for (const std::string opening :
       {"(", "{", "!", "- ", "max(", "true ? true : ", "1 + ", "for any i from 0 to 1 "}) {
    EXPECT_THAT(with_body(repeated(opening, 100'000) + "true").messages,
                HasSubstr("nests more than 500"))
        << opening;
  }
  EXPECT_THAT(check("type t { f " + repeated("list<", 100'000), "").messages,
              HasSubstr("nests more than 500"));
}

TEST_F(Limits, AFloodOfErrorsEndsTheCheck) {
  for (const std::string mistake : {"#", "rule b (x: r) { (1 }\n", "type t {}\n"}) {
    EXPECT_THAT(with_body("true", repeated(mistake, 2'000)).messages,
                testing::EndsWith("there are too many errors to go on\n"))
        << mistake;
  }
}

TEST_F(Limits, APatternHasFewWarnings) {
  const std::string text = "S[1,2,'" + repeated(R"(\q)", 1'000) + "']";
  EXPECT_EQ(ir::clex::compile({"pattern", text}).warnings.size(), 20U);
}

TEST_F(Limits, LongChainsOfAndAndOrAreFlat) {
  EXPECT_THAT(with_body(repeated("x.n == 1 || ", 20'000) + "true").findings, ElementsAre("a r@A"));
}

TEST_F(Limits, CallsThatMultiplyAreRefused) {
  std::string functions = "function f0 (n: integer) -> integer { n }\n";
  for (int i = 1; i <= 60; ++i) {
    functions += fmt::format("function f{} (n: integer) -> integer {{ f{}(n) + f{}(n + 1) }}\n", i,
                             i - 1, i - 1);
  }
  EXPECT_THAT(with_body("f60(1) > 0", functions).messages,
              HasSubstr("more than 1,000,000 operations"));
}

TEST_F(Limits, NamesThatMultiplyAreRefused) {
  const std::string doubling = "let n = 1; " + repeated("let n = n + n; ", 18);
  const std::string many = "+(" + repeated("n, ", 400) + "n)";
  EXPECT_THAT(with_body(doubling + many + " > 0").messages, HasSubstr("this is too large"));
  EXPECT_THAT(
      with_body(doubling + "for any i from 0 to +(" + repeated(many + ", ", 100) + "n) (true)")
          .messages,
      HasSubstr("this is too large"));

  std::string functions;
  for (int i = 0; i < 100; ++i) {
    functions += fmt::format("function f{} (r) -> integer {{ {} n }}\n", i, doubling);
  }
  EXPECT_THAT(with_body("true", functions).messages, HasSubstr("5,000,000 operations in all"));
}

TEST_F(Limits, ArgumentsThatWouldMultiplyAreNotInlined) {
  const std::string twice = "function twice (n: integer) -> integer { n + n }";
  EXPECT_THAT(
      with_body(repeated("twice(", 100) + "x.n" + repeated(")", 100) + " == 0", twice).findings,
      ElementsAre("a r@A"));
}

TEST_F(Limits, TheLongestChainOfCallsEndsInTheDeepestRecursion) {
  std::string functions = "function f0 (n: integer) -> boolean { " +
                          repeated("(n >= 0 && (n < 0 || ", 4) + "f0(n + 1)" + repeated("))", 4) +
                          " }\n";
  const std::size_t length = ir::max_expanded_height - 20;
  for (std::size_t i = 1; i <= length; ++i) {
    functions += fmt::format("function f{} (n: integer) -> boolean {{ f{}(n) }}\n", i, i - 1);
  }
  EXPECT_THAT(with_body(fmt::format("f{}(x.n)", length), functions).findings,
              ElementsAre(HasSubstr("depth limit")));
}

TEST_F(Limits, ADeeplyNestedRecursiveCallUsesItsDepthUpSooner) {
  const std::string function = "function f (n: integer) -> boolean { " +
                               repeated("for any i from 0 to 1 ", 60) + repeated("!", 400) +
                               "f(n + 1) }";
  EXPECT_THAT(with_body("f(x.n)", function).findings, ElementsAre(HasSubstr("depth limit")));
}

TEST_F(Limits, ALoopWithoutEndIsAnError) {
  EXPECT_THAT(with_body("for all i from 0 to 9000000000000000000 (true)").findings,
              ElementsAre(HasSubstr("step limit")));
}

}  // namespace
}  // namespace crosscheck::tests
