// Operations whose results are far larger than their operands stop at the size limit.

#include <numeric>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/machines.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* doubling_model = R"(
requirement r { n integer; xs list<integer>; extra any; }
function doubled (s: string, n: integer) -> string { n == 0 ? s : doubled(s + s, n - 1) }
function copies (s: string) -> list<string> { map i from 0 to 100000 (s) }
function is_nil (x: any) -> boolean { is_null x }
function wrapped (x: any, n: integer) -> any { n == 0 ? x : wrapped([[[x]]], n - 1) }
)";

TEST(SizeLimit, StopsTheOperationsOfRules) {
  const Workspace workspace;
  for (const char* body : {R"(is_nil(copies(doubled("a", a.n))))", "is_nil(wrapped(a.extra, 500))",
                           R"(join(copies(doubled("a", a.n)), "") == "")",
                           R"(replace(doubled("a", a.n), `a`, doubled("b", a.n)) == "")"}) {
    EXPECT_THAT(check(fmt::format("{}rule x (a: r) {{ {} }}", doubling_model, body),
                      R"({"#": "A", "n": 20})")
                    .findings,
                ElementsAre(HasSubstr("past the size limit")))
        << body;
  }
}

TEST(SizeLimit, StopsTheOperationsOfMachines) {
  const Workspace workspace;
  for (const char* expression : {R"(card(STRING_SPLIT(t, "")))", R"(STRING_REPLACE(t, "a", t))",
                                 "card((1..2000) * (1..2000))"}) {
    EXPECT_THAT(only_outcome(fmt::format(R"(OPERATIONS RULE large BODY VAR t IN
                  t := "a"; FOR i IN 1..22 DO t := t ^ t END;
                  RULE_FAIL COUNTEREXAMPLE TO_STRING({}) END END END)",
                                         expression)),
                HasSubstr("past the size limit"))
        << expression;
  }
}

TEST(SizeLimit, LeavesTheFindingsOfATupleWithTooManyKeys) {
  const Workspace workspace;
  std::vector<int> numbers(200);
  std::iota(numbers.begin(), numbers.end(), 0);
  std::string data = fmt::format(R"({{"#": "A", "n": -1, "xs": [{}]}})", fmt::join(numbers, ","));
  for (int i = 0; i < 300; ++i) {
    data += fmt::format(R"({{"#": "B{}", "n": {}}})", i, 39'999 + i);
  }
  EXPECT_THAT(check(std::string(doubling_model) + R"(rule x (a: r, b: r) {
                      for any i in a.xs (for any j in a.xs (200 * i + j == b.n)) })",
                    data)
                  .findings,
              ElementsAre("x r@A r@B0"));
}

}  // namespace
}  // namespace crosscheck::tests
