// Each shape of rule is joined: the tuples evaluated grow with the findings, not with the product.

#include <fmt/core.h>
#include <gtest/gtest.h>

#include "tests/support/check.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

constexpr std::size_t corpus_size = 3000;

constexpr const char* model = R"(
type part { name string; whole part; pieces set<part>; }
requirement r { id string; n integer; x float; word string; tags set<string>; part part; same string; next set<r>; }
function within (x: part, y: part) -> boolean { x == y || (!is_null x.whole && within(x.whole, y)) }
function kin (x: part, y: part) -> boolean {
  x.name == y.name || (!is_null x.whole && kin(x.whole, y)) || (!is_null y.whole && kin(x, y.whole))
}
function ping (x: part, y: part) -> boolean { x == y || pong(x, y) }
function pong (x: part, y: part) -> boolean { !is_null x.whole && ping(x.whole, y) }
)";

/// Records come in pairs that have things in common; every record has the tag "common".
void write_corpus() {
  std::string data;
  std::string synonyms;
  for (std::size_t i = 0; i < corpus_size; ++i) {
    data += fmt::format(
        R"({{"#": "P{0}", "*": "part", "name": "p{0}", "whole": {2}}})"
        R"({{"#": "R{0}", "*": "r", "n": {0}, "x": {0}.5, "word": "w{0}", "part": "P{0}", "same": "s", )"
        R"("tags": ["common", "w{1}"], "next": ["R{3}"]}})",
        i, i - i % 2, i % 2 == 0 ? "null" : fmt::format("\"P{}\"", i - 1), i - i % 3 + (i + 1) % 3);
    synonyms += i % 2 == 0 ? fmt::format("w{}: w{}\n", i, i + 1) : "";
  }
  write_file("data/a.json", data);
  write_file("words/synonym", synonyms);
  write_file("words/antonym", synonyms);
}

struct Shape {
  const char* name;
  const char* parameters;
  const char* body;
  std::size_t findings;
};

constexpr const char* two = "a: r, b: r";

const std::vector<Shape> shapes{
    {"equality", two, "a.n / 2 == b.n / 2", corpus_size},
    {"computed_text", two,
     R"(a.word + "!" == "w" + substring(b.word, 1, size_of b.word) + "!" || a.n == b.n + 1)",
     corpus_size - 1},
    {"membership", two, "a.word in b.tags", corpus_size / 2},
    {"include_by_a_rare_member", two, "a.same == b.same && a.tags include b.tags", corpus_size},
    {"for_all", two, "for all t in b.tags (t in a.tags)", corpus_size},
    {"negated_for_any", two, "!for any t in b.tags (!(t in a.tags))", corpus_size},
    {"for_any", two, R"(for any t in a.tags (t != "common" && for any u in b.tags (t == u)))",
     corpus_size},
    {"intersection", two, "size_of (a.next inter b.next) > 0 || a.n + 1 == b.n", corpus_size - 1},
    {"synonym", two, "a.word synonym b.word", corpus_size},
    {"antonym", two, "a.word antonym b.word", corpus_size},
    {"disjunction", two, "a.part == b.part.whole || b in a.next",
     corpus_size / 2 + corpus_size - corpus_size / 3},
    {"choice", two, "a.n % 2 == 0 ? b.n == a.n + 1 : b.n == a.n - 1", corpus_size},
    {"de_morgan", two, "!(a.tags != b.tags || a.n > b.n)", corpus_size / 2},
    {"recursion", two, "within(a.part, b.part)", corpus_size / 2},
    {"recursion_on_both_sides", two, "kin(a.part, b.part)", corpus_size},
    {"mutual_recursion", two, "ping(a.part, b.part)", corpus_size / 2},
    {"band", two, "a.n - b.n <= 1 && b.n - a.n <= 1", 2 * (corpus_size - 1)},
    {"float_band", two, "a.x < b.x && b.x < a.x + 1.5", corpus_size - 1},
    {"inequality", two, "a.n > b.n + 2997", 3},
    {"three_records", "a: r, b: r, c: r", "a.n == c.n + 2 && b.n == c.n + 1", corpus_size - 2},
    {"ring", "rs: list<r>",
     "size_of rs > 1 && for all i from 0 to size_of rs (rs[(i + 1) % size_of rs] in rs[i].next)",
     corpus_size},
    {"clique", "rs: list<r>",
     "size_of rs > 1 && for all a in rs (for all b in rs (a.n / 3 == b.n / 3))", 4 * corpus_size},
};

class Pruning : public testing::TestWithParam<Shape> {};

TEST_P(Pruning, EvaluatesFewTuples) {
  const Workspace workspace;
  write_corpus();
  write_file("rules.txt", fmt::format("{} rule shape ({}) {{ {} }}", model, GetParam().parameters,
                                      GetParam().body));

  const Checked checked = check();
  ASSERT_EQ(checked.messages, "");
  EXPECT_EQ(checked.summary.findings, GetParam().findings);
  EXPECT_LE(checked.summary.evaluated, 3 * std::max(corpus_size, GetParam().findings));
}

INSTANTIATE_TEST_SUITE_P(Shapes, Pruning, testing::ValuesIn(shapes),
                         [](const auto& shape) { return shape.param.name; });

TEST(Sweep, EvaluatesEachPairOnceAndARevruleHalfOfThem) {
  const Workspace workspace;
  write_corpus();
  write_file("rules.txt",
             fmt::format("{0} rule a (a: r, b: r) {{ {1} }} revrule b (a: r, b: r) {{ {1} }}",
                         model, "a.n * b.n == 2999"));

  const Summary summary = check().summary;
  EXPECT_EQ(summary.rules[0].evaluated, corpus_size * (corpus_size - 1));
  EXPECT_EQ(summary.rules[1].evaluated, corpus_size * (corpus_size - 1) / 2);
  EXPECT_EQ(summary.findings, 3);
}

TEST(Sweep, StopsSoonAfterTheLimitOfFindings) {
  const Workspace workspace;
  write_corpus();
  write_file("rules.txt", fmt::format("{} rule all (rs: list<r>) {{ true }}", model));

  const Checked checked = check({.max_findings = 1000});
  EXPECT_EQ(checked.findings.front(), "all r@R0");
  EXPECT_EQ(checked.findings.back(), "all is incomplete");
  EXPECT_LT(checked.summary.evaluated, 100'000);
}

}  // namespace
}  // namespace crosscheck::tests
