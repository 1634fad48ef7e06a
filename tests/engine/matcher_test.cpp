// The matcher of named conditions.

#include "engine/matcher.h"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/support/dice.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

using Names = std::vector<std::string>;

Names names_of(const Matcher::Matches& rules) {
  Names names;
  for (const Matcher::Rule* rule : rules) {
    names.push_back(rule->name);
  }
  return names;
}

TEST(Matcher, AddsAndRemovesRulesWithActions) {
  Matcher matcher;
  matcher.add("teenager", "age > 10 && age < 18",
              [](const Value& name) { return Value("hello " + std::string(name.string())); });
  matcher.add("alive", "age >= 0");
  EXPECT_THROW(matcher.add("alive", "true"), InputError);
  EXPECT_THROW(matcher.add("broken", "age >"), InputError);

  const Value fact = Value::object({{"age", 12}});
  ASSERT_THAT(names_of(matcher.match(fact)), ElementsAre("alive", "teenager"));
  EXPECT_EQ(matcher.match(fact)[1]->execute("you"), Value("hello you"));
  EXPECT_TRUE(matcher.remove("alive"));
  EXPECT_FALSE(matcher.remove("alive"));
  EXPECT_THAT(names_of(matcher.match(fact)), ElementsAre("teenager"));
}

TEST(Matcher, CallsHostFunctions) {
  Matcher matcher;
  matcher.add_function("twice", [](std::span<const Value> x) { return 2 * x[0].integer(); });
  matcher.add("four", "twice(n) == 4");
  EXPECT_THAT(names_of(matcher.match(Value::object({{"n", 2}}))), ElementsAre("four"));
  EXPECT_THROW(matcher.match(Value::object({{"n", "text"}})), InputError);
}

TEST(Matcher, SkipsBadRulesIfAsked) {
  Matcher matcher({.skip_bad_rules = true});
  for (const char* condition : {"n >", "ghost", "n", "n == 1"}) {
    matcher.add(condition, condition);
  }
  EXPECT_THAT(names_of(matcher.match(Value::object({{"n", 1}}))), ElementsAre("n == 1"));
  EXPECT_EQ(matcher.skipped().size(), 1U);
}

TEST(Matcher, EvaluatesOnlyTheConditionsWhoseEqualitiesHold) {
  Matcher matcher;
  for (int i = 0; i < 2000; ++i) {
    matcher.add(fmt::to_string(i), fmt::format("zone == \"z\" && unit.id == {} && load > 1", i));
  }
  EXPECT_THAT(names_of(matcher.match(Value::parse(R"({"zone":"z","unit":{"id":7.0},"load":2})"))),
              ElementsAre("7"));
  EXPECT_THAT(matcher.match(Value::parse(R"({"zone":"z","unit":{"id":-1},"load":2})")), IsEmpty());
  EXPECT_LE(matcher.evaluated(), 2U);
}

std::string random_value(Dice& dice) {
  return dice.pick<std::string>(
      {"1", "1", "1.0", "2", "0", R"("1")", R"("a")", "null", "true", "[1]", R"({"x": 1})"});
}

std::string random_condition(Dice& dice, int depth) {
  if (depth > 0 && dice.chance(65)) {
    const std::string first = random_condition(dice, depth - 1);
    const auto form =
        dice.pick<std::string>({"({} && {})", "({} && {})", "({} || {})", "(!{} && {})"});
    return fmt::format(fmt::runtime(form), first, random_condition(dice, depth - 1));
  }
  const auto subject = dice.pick<std::string>({"a", "a", "b", "b", "c", "c.x", "(a + 1)"});
  const auto form = dice.pick<std::string>({"({0} == {1})", "({0} == {1})", "({1} == {0})",
                                            "({0} in [{1}, 2])", "({0} != {1})", "({0} < 2)"});
  return fmt::format(fmt::runtime(form), subject, random_value(dice));
}

std::string matched(const Names& conditions, Matcher::Options options) {
  Matcher matcher(options);
  for (std::size_t i = 0; i < conditions.size(); ++i) {
    matcher.add(fmt::to_string(i), conditions[i]);
  }
  std::string text;
  try {
    matcher.match_file("facts", [&](std::size_t line, const Matcher::Matches& rules) {
      text += fmt::format("{}: {}\n", line, fmt::join(names_of(rules), " "));
    });
  } catch (const InputError& error) {
    text += place_of(error.diagnostics().front()) + error.diagnostics().front().message;
  }
  return text;
}

TEST(Matcher, IndexEqualsNaiveOnAnyThreads) {
  const Workspace workspace;
  for (int seed = 0; seed < seed_count(60); ++seed) {
    Dice dice(seed);
    const bool skips = seed % 3 == 0;
    Names conditions(skips ? 40 : 2);
    for (std::string& condition : conditions) {
      condition = random_condition(dice, 3);
    }
    std::string facts;
    for (int i = 0; i < (seed == 0 ? 3000 : 60); ++i) {
      for (const char* key : {R"({"a":)", R"(,"b":)", dice.chance(90) ? R"(,"c":)" : R"(,"d":)"}) {
        facts += key + random_value(dice);
      }
      facts += "}\n";
    }
    write_file("facts", facts);
    ASSERT_EQ(matched(conditions, {skips, 3, false}), matched(conditions, {skips, 1, true}))
        << seed;
  }
}

TEST(Matcher, IndexesLongConjunctionsAndManySubjectsInPart) {
  Names tests;
  for (int i = 0; i < 5000; ++i) {
    tests.push_back(fmt::format("n + {} == {}", i, 2 * i));
  }
  Matcher matcher;
  matcher.add("all", fmt::to_string(fmt::join(tests, " && ")));
  matcher.add("any", fmt::to_string(fmt::join(tests, " || ")));
  EXPECT_THAT(names_of(matcher.match(Value::object({{"n", 4999}}))), ElementsAre("any"));
  EXPECT_THAT(matcher.match(Value::object({{"n", -1}})), IsEmpty());
}

// A subject that fails makes each condition a candidate for each fact.
TEST(Matcher, DoesWithoutTheIndexIfABatchHasTooManyCandidates) {
  const Workspace workspace;
  Names conditions;
  for (int i = 0; i < 17'000; ++i) {
    conditions.push_back(fmt::format("n == {}", i));
  }
  write_file("facts", "{\"n\": 7}\n" + repeated("{}\n", 1023));
  EXPECT_THAT(matched(conditions, {}),
              testing::AllOf(testing::StartsWith("1: 7\n"), HasSubstr("unknown variable 'n'")));
}

TEST(MatchCommand, PrintsTheFactsBeforeABadOne) {
  const Workspace workspace;
  write_file("rules.json", R"({"small": "n < 5", "odd": "n % 2 == 1"})");
  write_file("facts", "{\"n\": 1}\n\n{\"n\": 6}\n{\"m\": 1}\n{\"n\": 7}");
  const std::string before = R"({"fact":1,"matched":["odd","small"]}
{"fact":3,"matched":[]}
)";
  const Finished strict = shell("crosscheck match rules.json - < facts");
  EXPECT_EQ(strict.exit_code, 2);
  EXPECT_EQ(strict.out, before);
  EXPECT_THAT(strict.err, HasSubstr("rules.json[odd]:1:1"));
  EXPECT_EQ(shell("crosscheck match rules.json facts --skip-bad-rules").out,
            before + R"({"fact":4,"matched":[]}
{"fact":5,"matched":["odd"]}
)");
}

TEST(MatchCommand, TakesAMarkAtTheStartAndRefusesAnEndlessLine) {
  const Workspace workspace;
  write_file("rules.json", R"({"small": "n < 5"})");
  write_file("facts", "\xEF\xBB\xBF{\"n\": 1}");
  EXPECT_EQ(shell("crosscheck match rules.json facts").out,
            "{\"fact\":1,\"matched\":[\"small\"]}\n");

  const Finished endless = shell("crosscheck match rules.json /dev/zero");
  EXPECT_EQ(endless.exit_code, 2);
  EXPECT_THAT(endless.err, HasSubstr("a line is longer than 64 MiB"));
}

}  // namespace
}  // namespace crosscheck::tests
