// Explanations: of a tuple that a user names, and of the findings in a report.

#include <map>
#include <set>

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/random_corpus.h"
#include "tests/tools/sample_project.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::Not;

class Explaining : public SampleProject {
 protected:
  /// The steps of the rule `x`, after a line break.
  static std::string steps(const std::string& rules, const std::string& records = "A") {
    const Finished finished = run(rules, "explain x " + records);
    EXPECT_EQ(finished.exit_code, 0) << finished.err;
    const std::size_t end = finished.out.rfind("\n\n");
    const std::size_t begin = finished.out.rfind("\n\n", end - 1) + 1;
    return finished.out.substr(begin, end + 1 - begin);
  }
};

TEST_F(Explaining, AnExplanationHasTheRuleTheRecordsAndTheVerdict) {
  EXPECT_EQ(run("@message(\"{a} is like {b}\")\nrevrule x (a: r, b: r) {\n\ta.n == b.n\n}",
                "explain x A r@B")
                .out,
            R"(rules.txt:2
  revrule x (a: r, b: r) {
      a.n == b.n
  }

a = A  r, data/a.json:2
  It shall start.
b = B  r, data/a.json:4

  true   a.n == b.n
           a.n, b.n = 2

A finding: A is like B
)");
}

TEST_F(Explaining, ConditionsStandInTheirOrderAndSayEachThingOnce) {
  EXPECT_EQ(steps(R"x(rule x (a: r) {
    (matches(a.s, `[(]`) || { (a.n + 1) * 2 > /* ") */
                              a.n }) &&    // "
    !(a.n < 1 || !!(a.s == "")) && (let total = size_of a.tags + 1; total == 3)
  })x"),
            R"x(
  true   all of
  true     any of
  false      matches(a.s, `[(]`)
               a.s = "Go"
  true       (a.n + 1) * 2 > a.n
               (a.n + 1) * 2 = 6
                 a.n = 2
  true     none of
  false      a.n < 1
  false      !!(a.s == "")
  true     total == 3
             total = size_of a.tags + 1 = 3
               a.tags = {"x", "y"}
)x");
  EXPECT_EQ(steps("rule x (r) boolean: f(%1%.up)\n"
                  "function f (r) -> boolean { size_of($1$.s) > 0 ? false : %1%.n > 1 }"),
            R"(
  true   f(%1%.up)
  false    size_of(%1%.up.s) > 0
             size_of(%1%.up.s) = 0
               %1%.up.s = ""
  true     %1%.up.n > 1
             %1%.up.n = 2
)");
}

TEST_F(Explaining, FunctionsSpeakInTheCallersNames) {
  EXPECT_EQ(steps(R"(
rule x (a: r) { !odd(a.up) && low(a, a.n + 1) && never(a) }
function odd (a: r) -> boolean { named(a) && small(a) && big(a) }
function named (a: r) -> boolean { a.id != "" }
function small (a: r) -> boolean { a.n < 2 }
function big (a: r) -> boolean { a.n > 9 }
function never (a: r) -> boolean { false }
function low (it: r, limit: integer) -> boolean { for all a in it.xs (a < limit) })"),
            R"(
  false  all of
  true     !odd(a.up)
  true       named(a.up)
               a.up = B
  false      small(a.up)
  false        a.up.n < 2
                 a.up.n = 2
  false      big(a.up)
  false    low(a, a.n + 1)
             it = A
             limit = 3
               a.n = 2
  false      for all a in it.xs (a < limit)
               it.xs = [1, 0, 3]
               a = 3
  false          a < limit
  false    never(a)
)");
}

TEST_F(Explaining, LoopsNameTheMembersThatDecide) {
  EXPECT_EQ(steps(R"(rule x (a: r) {
    for any tag in a.tags (tag > "a") && for all k in a.m (a.m[k] < 9) &&
    count c: t (a in c.covers) == 2 && !for any c: t (c.n > 0) &&
    reaches(a, a.up.up, up) && !reaches(a, a, up) })"),
            R"(
  true   all of
  true     for any tag in a.tags (tag > "a")
             a.tags = {"x", "y"}
             tag = "x"
  true         tag > "a"
  true     for all k in a.m (a.m[k] < 9)
             a.m = {"p": 0, "q": 5}
             no member breaks it
             k = "p"
  true         a.m[k] < 9
                 a.m[k] = 0
             k = "q"
  true         a.m[k] < 9
                 a.m[k] = 5
  true     count c: t (a in c.covers) == 2
             count c: t (a in c.covers) = 2
               c = T1
  true           a in c.covers
                   c.covers = {A}
               c = T2
  true           a in c.covers
                   c.covers = {A}
  true     !for any c: t (c.n > 0)
             no t satisfies it
  true     reaches(a, a.up.up, up)
             a.up.up = C
             by A -> B -> C
  true     !reaches(a, a, up)
             A reaches only B, C
)");
  EXPECT_THAT(steps("rule x (a: r) { for any i from 0 to 200000 (i == 199999) }"),
              EndsWith("only the first 100,000 are looked at here\n"));
}

TEST_F(Explaining, ALoopThatIsConvertedIsOneStep) {
  EXPECT_THAT(steps("rule x (a: r) { (count k in a.xs (k * 2 > 1)) > 0.5 }"),
              HasSubstr("count k in a.xs (k * 2 > 1) = 2"));
}

TEST_F(Explaining, HostileTextStaysText) {
  write_file("data/a.json", R"({"#": "true", "*": "r", "n": 1}
{"#": "A", "*": "r", "up": "true", "s": "\u001b[2J\"\nerror: {a.n}\u202e"})");
  const std::string rule = R"(@message("{a.s}") rule x (a: r) { !is_null a.up && a.s != "" })";
  EXPECT_THAT(run(rule, "run").out, HasSubstr(R"(1. \u001b[2J" error: {a.n}\u202e)"));
  EXPECT_THAT(run(rule, "run --format jsonl").out,
              HasSubstr(R"("message":"\u001b[2J\"\u000aerror: {a.n})"));
  EXPECT_THAT(run(rule, "explain x A").out, Not(HasSubstr("\x1b")));
  EXPECT_EQ(steps(rule), R"(
  true   all of
  true     !is_null a.up
             a.up = 'true'
  true     a.s != ""
             a.s = "\u001b[2J\"\u000aerror: {a.n}\u202e"
)");
}

TEST_F(Explaining, FloatsAreRoundedUnlessThatWouldMislead) {
  EXPECT_EQ(steps("rule x (a: r) { a.f / 7 > 0.1 && a.f / 3 > 0.33333 && a.f in a.xs }"), R"(
  true   all of
  true     a.f / 7 > 0.1
             a.f / 7 = 0.1429
               a.f = 1
  true     a.f / 3 > 0.33333
             a.f / 3 = 0.3333333333333333
  true     a.f in a.xs
             a.xs = [1, 0, 3]
)");
}

TEST_F(Explaining, AnErrorIsFollowedToItsCause) {
  const std::string rules =
      "rule x (a: r) { for all d in a.xs (ratio(a.n, d) >= 0) }\n"
      "function ratio (p: integer, q: integer) -> integer { p / q }";
  EXPECT_THAT(run(rules, "explain x A").out, EndsWith(R"(
  error  for all d in a.xs (ratio(a.n, d) >= 0)
           a.xs = [1, 0, 3]
           d = 0
  error      ratio(a.n, d) >= 0
  error        ratio(a.n, d)
  error          a.n / d: division by zero
                   a.n = 2

Not evaluated: division by zero at rules.txt:2:56.
)"));
}

TEST_F(Explaining, ARecursionIsFollowedAsFarAsItIsNeeded) {
  const std::string function = "function high (b: r) -> boolean { b.n > 5 || high(b.up) }";
  EXPECT_EQ(steps("rule x (a: r) { high(a) && (a.n == 2 || high(a.up.up.up)) }" + function, "B"),
            R"(
  true   all of
  true     high(a)
  true       any of
  false        a.n > 5
                 a.n = 2
  true         high(a.up)
  true           any of
  true             a.up.n > 5
                     a.up.n = 7
  true     any of
  true       a.n == 2
             not needed: high(a.up.up.up)
)");
  EXPECT_THAT(steps("rule x (a: r) { high(a.up) }" + function, "C"),
              HasSubstr(": recursion past the depth limit\n"));
}

TEST_F(Explaining, WhatRunsOutOfStepsIsNotOpened) {
  const std::string loops = steps(
      "rule x (a: r) { for all i from 0 to 1000000 (for all j from 0 to 100000 (i + j != -a.n)) }");
  EXPECT_THAT(loops, HasSubstr("!= -a.n)): work past the step limit"));

  const std::string calls = steps(
      "rule x (a: r) { fib(a.n + 90) > 0 }\n"
      "function fib (n: integer) -> integer { n < 2 ? n : fib(n - 1) + fib(n - 2) }");
  EXPECT_THAT(calls, HasSubstr("fib(a.n + 90): work past the step limit\n"));
  EXPECT_THAT(calls, Not(HasSubstr("n - 1")));
}

TEST_F(Explaining, ListsOfListsAreCutShort) {
  std::string rules;
  std::string type = "integer";
  std::string value = "a.n";
  for (int depth = 0; depth < 8; ++depth) {
    rules += fmt::format("function f{0} (x: {1}) -> list<{1}> {{ map i from 0 to 30 (x) }}\n",
                         depth, type);
    type = fmt::format("list<{}>", type);
    value = fmt::format("f{}({})", depth, value);
  }
  EXPECT_THAT(steps(fmt::format("{}rule x (a: r) {{ size_of {} > 0 }}", rules, value)),
              HasSubstr("[[[[[[[[2, 2, "));
}

TEST_F(Explaining, TheVerdictSaysWhyATupleIsNotReported) {
  write_file("rules.txt", R"(
revrule pair (a: r, b: r) { a.n == b.n }
@max_length(1) rule all (them: list<r>) { true }
@depends_on(pair) rule later (a: r) { true })");
  for (const auto& [arguments, verdict] : std::map<std::string, std::string>{
           {"pair A C", "No finding: pair does not hold for these records.\n"},
           {"pair B A", "but a revrule sees these records only with A first.\n"},
           {"pair A A", "but a rule never sees one record twice.\n"},
           {"all A B", "but the rule sees lists only up to length 1.\n"},
           {"later A", "but the rule is not checked, as it is blocked by 'pair'.\n"}}) {
    EXPECT_THAT(shell("crosscheck explain " + arguments).out, EndsWith(verdict));
  }
  EXPECT_THAT(shell("crosscheck accept pair A B --reason Twins && crosscheck explain pair A B").out,
              EndsWith("but it is waived: Twins.\n"));

  for (const auto& [arguments, complaint] :
       std::map<std::string, std::string>{{"pair", "a rule and its records"},
                                          {"piar A B", "did you mean 'pair'?"},
                                          {"pair A NONE", "there is no requirement 'NONE'"},
                                          {"pair A", "'pair(a: r, b: r)'"},
                                          {"pair A T1", "does not take these records"},
                                          {"dangling_link A", "a built-in check"}}) {
    const Finished finished = shell("crosscheck explain " + arguments);
    EXPECT_EQ(finished.exit_code, 2) << arguments;
    EXPECT_THAT(finished.err, HasSubstr(complaint));
  }
}

// The members differ only past the point where their texts are cut.
TEST_F(Explaining, ExplanationsDependOnNeitherThreadsNorTheOrderOfTheData) {
  write_file("rules.txt", "rule x (a: r) { for any p in a.parts (size_of p.name > 0) }");
  std::set<std::string> seen;
  for (const std::size_t threads : {1, 2, 5}) {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < 7; ++i) {
      parts.push_back(fmt::format(R"({{"name": "{}"}})", repeated("x", 400 + (i + threads) % 7)));
    }
    write_file("data/a.json",
               fmt::format(R"({{"#": "A", "*": "r", "parts": [{}]}})", fmt::join(parts, ",")));
    Checker checker({.definitions = {"model.txt", "rules.txt"}, .data = {"data"}},
                    {.threads = threads});
    Finding finding;
    checker.check().read(0, 0, finding);
    seen.insert(flattened(checker.report().explain("x", finding).value_or(Step())));
  }
  EXPECT_THAT(seen, ElementsAre(HasSubstr("size_of p.name=40")));
}

/// Of the first few findings of each rule.
Lines explanations_of(const Report& report) {
  Lines lines;
  Finding finding;
  for (std::size_t rule = 0; rule < report.summary().rules.size(); ++rule) {
    const RuleSummary& summary = report.summary().rules[rule];
    for (std::size_t i = 0; summary.place && i < std::min<std::size_t>(summary.findings, 4); ++i) {
      report.read(rule, i, finding);
      const Step step = report.explain(summary.name, finding).value_or(Step());
      EXPECT_EQ(step.value, finding.error.empty() ? "true" : "error: " + finding.error);
      lines.push_back(flattened(step));
    }
  }
  return lines;
}

TEST(RandomExplanations, AgreeWithTheFindingsAndWithEachOther) {
  for (int seed = 0; seed < seed_count(2) && !HasFailure(); ++seed) {
    const Workspace workspace;
    Dice dice(seed);
    std::string rules = random_model;
    for (int i = 0; i < 40; ++i) {
      rules += random_rule(dice, fmt::format("r{}", i), 2) + '\n';
    }
    write_file("rules.txt", rules);
    write_random_thesaurus();
    RandomCorpus corpus(dice, {});
    corpus.write();

    Checker updated(current_project(), {.threads = 3});
    updated.update();
    for (int i = 0; i < 5; ++i) {
      corpus.edit();
    }
    corpus.write();
    Checker naive(current_project(), {.threads = 1, .naive = true});
    EXPECT_THAT(explanations_of(updated.check()),
                testing::ElementsAreArray(explanations_of(naive.check())))
        << "seed " << seed;
  }
}

}  // namespace
}  // namespace crosscheck::tests
