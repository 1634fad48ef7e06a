// Clex patterns, made-up corpora, and the command that writes both.

#include <algorithm>
#include <filesystem>
#include <map>
#include <set>
#include <sstream>

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <simdjson.h>

#include "ir/any/any.h"
#include "ir/compile.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/workspace.h"
#include "tools/generate/corpus_writer.h"
#include "tools/generate/generator.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::Each;
using testing::ElementsAre;
using testing::Ge;
using testing::HasSubstr;
using testing::Le;
using testing::MatchesRegex;
using testing::Not;
using testing::SizeIs;
using testing::StartsWith;

using Texts = std::vector<std::string>;
using Table = std::vector<std::pair<std::string, std::string>>;

constexpr std::uint64_t seeds = 40;

/// What was written, followed by the error if there was one.
std::string outcome(const std::function<void(const tools::Write&)>& generate) {
  std::string text;
  try {
    generate([&](std::string_view piece) { text += piece; });
  } catch (const InputError& error) {
    const Diagnostic& first = error.diagnostics().front();
    text += fmt::format("{}: {}", place_of(first), first.message);
  }
  return text;
}

std::string printed(const std::string& pattern, std::uint64_t seed = 1,
                    std::uint64_t max_bytes = 1'000'000) {
  return outcome([&](const tools::Write& write) {
    tools::print_pattern(ir::clex::compile({"p", pattern}), seed, max_bytes, write);
  });
}

template <class Value = std::string>
std::vector<Value> values_of(const std::string& pattern, std::uint64_t seed = 1) {
  std::istringstream text(printed(pattern, seed));
  std::vector<Value> values;
  for (Value value; text >> value;) {
    values.push_back(value);
  }
  EXPECT_TRUE(text.eof()) << text.str();
  return values;
}

auto is_between(auto low, auto high) {
  return AllOf(Ge(low), Le(high));
}

TEST(Pattern, PrintsItsValuesWithOneSpaceBetweenThem) {
  const Table cases{
      {" \n", ""},
      {"N[-3,-3]{2}F[5,5]F[-0,0]", "-3 -3 5 0"},
      {"N\t[ 09 ,9 ] { } N[1,1]{0}", "9"},
      {"S[0,0,]{3}", "  "},
      {"S[0,0,''] S[2,2,' '] S[1,1,@ Ch_NewLine\t@]", "    \n"},
      {R"(S[1,1,'\n'] S[1,1,'\\'] S[1,1,'\''] S[1,1,'\"'] S[1,1,'\v'])", "\n \\ ' \" \v"},
      {R"(S[1,1,'\0'] S[3,3,'\z'] S[1,1,'@'] S[1,1,']'])", std::string(1, '\0') + R"( \\\ @ ])"},
      {"S[12,,'x'] S[,1,'y']", "xxxxxxxxxxxx y"},
      {"( ?: (?:(?:N[4,4]){2} (N[1,1])) N[5,5] ){2} (?:)", "4 4 1 5 4 4 1 5"},
      {R"((N[3,3]) (N[\1,\1]) F[\2,\1] S[\2,\2,'a']{\1})", "3 3 3 aaa aaa aaa"},
      {R"((?:N[2,1] N{\1} S[1,1,'']){0} N[2,1]{0} (N[7,7]))", "7"},
      {"N[9223372036854775807,] N[,-9223372036854775808]",
       "9223372036854775807 -9223372036854775808"},
      {"(N[9223372036854775807,]) F[,-9223372036854775808]",
       "9223372036854775807 -9223372036854776000"},
  };
  for (const auto& [pattern, expected] : cases) {
    EXPECT_EQ(printed(pattern), expected + "\n") << pattern;
  }
}

TEST(Pattern, ErrorsHaveAPlaceAndACause) {
  const Table cases{
      {"N\n  f", "2:3: unexpected 'f'"},
      {"N )", "1:3: unexpected ')'"},
      {"(N){2}", "1:4: unexpected '{'"},
      {"C[1,2]", "1:2: unexpected '['"},
      {"N[3]", "1:4: expected ',', but found ']'"},
      {"F[0.5,1]", "1:4: expected ',', but found '.'"},
      {"S[1,2]", "1:6: expected ',', but found ']'"},
      {"N{2", "1:4: expected '}', but the pattern ends"},
      {"(? :N)", "1:2: expected 'N' or '?:' after '(', but found '?'"},
      {"(N N)", "1:4: expected ')', but found 'N'"},
      {"N (?:(?:N)", "1:3: this group is never closed"},
      {R"(S[,,'a\)", "1:5: this set of characters is never closed"},
      {"S[,,@CH_NUM]", "1:5: this name of a set is never closed"},
      {"S[,,@digits@]", "1:5: unknown set of characters 'DIGITS'"},
      {"S[,,'é']", "1:6: a pattern holds only ASCII characters"},
      {"S[0,1,'']", "1:1: the string has no characters to choose from"},
      {"N[-,1]", "1:3: expected a digit right after '-'"},
      {"N[-9223372036854775809,]", "1:3: the number does not fit in 64 bits"},
      {"C{-2}", "1:3: a count cannot be negative"},
      {"S[,-2,]", "1:4: a length cannot be negative"},
      {"(N[,-2])", "1:5: a capture cannot be negative"},
      {R"((N) N{\0})", "1:7: captures are numbered from 1"},
      {R"(N{\N})", R"(1:4: expected the number of a capture after '\', but found 'N')"},
      {R"((N) (?:N{\2}){0})", "1:10: there is no capture 2"},
      {R"((N[\1,]))", "1:4: capture 1 has no value yet"},
      {R"((?:(N)){0} N[\1,])", "1:14: capture 1 has no value yet"},
      {"S[20,,]", "1:1: the least length, 20, is above the greatest, 12"},
      // Nothing is written, though the fault comes late.
      {R"(C{99999} (N[5,9]) N[\1,4])", "1:19: the minimum, 5, is above the maximum, 4"},
      {R"(C{99999} N{\1} (N))", "1:12: capture 1 has no value yet"},
  };
  for (const auto& [pattern, expected] : cases) {
    EXPECT_EQ(printed(pattern), "p:" + expected) << pattern;
  }
}

TEST(Pattern, AFaultThatDependsOnTheSeedIsFoundWhenItHappens) {
  std::set<std::string> outcomes;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    outcomes.insert(printed(R"((N[1,2]) N[\1,1])", seed));
    outcomes.insert(printed(R"((N[0,1]) S[0,\1,''])", seed));
  }
  EXPECT_THAT(outcomes,
              ElementsAre("0 \n", "1 1\n", "p:1:10: the minimum, 2, is above the maximum, 1",
                          "p:1:10: the string has no characters to choose from"));
}

TEST(Pattern, ASeedGivesTheSameOutputEverywhere) {
  // The published first output of SplitMix64 for the seed 0.
  EXPECT_EQ(tools::Random(0).next(), 0xE220A8397B1DCDAF);

  EXPECT_EQ(printed("N S C F"), "1227844342346046657 ypXgXhWm u 3926103535935088600\n");
  EXPECT_EQ(printed("F[-100,100]{2}"), "-36.378809433743854 -27.792225197626763\n");
  EXPECT_EQ(printed(R"((N[1,5]) S[3,8,@CH_LOWER@]{\1})"), "1 odfc\n");
  EXPECT_NE(printed("N", 1), printed("N", 2));
}

TEST(Pattern, IntegersFillTheirRangeAndNoMore) {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    tools::Random random(seed);
    const std::int64_t low =
        random.between(ir::clex::least_integer, ir::clex::most_integer - 9) >> seed;
    const std::int64_t high = low + random.between(0, 9);
    const auto values = values_of<std::int64_t>(fmt::format("N[{},{}]{{300}}", low, high), seed);
    EXPECT_THAT(values, AllOf(SizeIs(300), Each(is_between(low, high))));
    EXPECT_THAT(std::set(values.begin(), values.end()), SizeIs(high - low + 1));
  }
}

TEST(Pattern, WideRangesAreUniform) {
  const auto share_below = [](const std::string& pattern, double limit) {
    const auto values = values_of<double>("(?:" + pattern + "){4000}");
    return static_cast<double>(std::ranges::count_if(values, [&](double v) { return v < limit; })) /
           4000;
  };
  EXPECT_NEAR(share_below("N", -0x1p62), 0.25, 0.03);
  EXPECT_NEAR(share_below("F", 0x1p62), 0.75, 0.03);
  EXPECT_NEAR(share_below("(N)", 0x1p62), 0.5, 0.03);
  EXPECT_EQ(share_below("(N)", 0), 0);
  EXPECT_NEAR(share_below("F[-1,3]", 0), 0.25, 0.03);

  // A plain remainder would give the first third of this range half of the values.
  EXPECT_NEAR(share_below("N[-4611686018427387904,]", 0), 1.0 / 3, 0.03);
}

TEST(Pattern, FloatsStayInRangeAndHaveNoExponent) {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    tools::Random random(seed);
    const std::int64_t low = random.between(-(1LL << 61), 1LL << 61) >> (seed * 3 / 2);
    const std::int64_t high = low + (random.between(0, 1LL << 61) >> random.below(62));
    for (const std::string& text : values_of(fmt::format("F[{},{}]{{20}}", low, high), seed)) {
      EXPECT_THAT(text, MatchesRegex(R"(-?(0|[1-9][0-9]*)(\.[0-9]*[1-9])?)"));
      EXPECT_THAT(std::stod(text), is_between(static_cast<double>(low), static_cast<double>(high)));
    }
  }
  EXPECT_EQ(ir::plain_decimal(-1.25e-7), "-0.000000125");
  EXPECT_EQ(ir::plain_decimal(0.1), "0.1");
  EXPECT_EQ(ir::plain_decimal(1200), "1200");
}

TEST(Pattern, StringsTakeEveryLengthOfTheirRange) {
  const auto lengths = [](const std::string& pattern, std::uint64_t seed) {
    std::set<std::size_t> found;
    for (const std::string& text : values_of(pattern + "{300}", seed)) {
      found.insert(text.size());
    }
    return found;
  };
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const std::size_t low = seed + 1;
    const std::size_t high = low + seed % 7;
    EXPECT_THAT(lengths(fmt::format("S[{},{},]", low, high), seed),
                AllOf(SizeIs(high - low + 1), Each(is_between(low, high))));
  }
  EXPECT_THAT(lengths("S", 1), AllOf(SizeIs(12), Each(is_between(1U, 12U))));
  EXPECT_THAT(lengths("C", 1), ElementsAre(1));
  EXPECT_EQ(printed("S[200000,200000,'q']"), repeated("q", 200'000) + "\n");
}

TEST(Pattern, StringsUseAllOfTheirSetAndNoMore) {
  const std::string digits = "0123456789";
  const std::string upper = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";
  const std::string lower = "abcdefghijklmnopqrstuvwxyz";
  const Table sets{
      {"S[,,@CH_NUM@]", digits},
      {"S[,,@CH_UPPER@]", upper},
      {"S[,,@CH_LOWER@]", lower},
      {"S[,,@CH_ALPHA@]", upper + lower},
      {"S[,,@CH_ALNUM@]", digits + upper + lower},
      {"S[,,@CH_ALL@]", "!#$%&()*@^~" + digits + upper + lower},
      {R"(S[,,'x-\a\b\f\r\t'])", "x-\a\b\f\r\t"},
      {"S", digits + upper + lower},
      {"C", digits + upper + lower},
  };
  std::uint64_t seed = 0;
  for (const auto& [pattern, characters] : sets) {
    const std::string text = printed(pattern + "{2000}", ++seed);
    const std::string expected = characters + " \n";
    EXPECT_EQ(std::set(text.begin(), text.end()), std::set(expected.begin(), expected.end()));
  }
  EXPECT_THAT(std::ranges::count(printed("S[4000,4000,'aaba']"), 'b'), is_between(900, 1100));
}

TEST(Pattern, AReferenceIsTheLatestValueOfItsCapture) {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const Texts values =
        values_of(R"((N[1,4]) (?:(N[\1,9]) S[\2,\2,@CH_UPPER@] N[\1,\2]{\2}){\1} N[\2,\2])", seed);
    std::size_t at = 0;
    const auto next_number = [&] { return std::stoul(values.at(at++)); };

    const std::size_t first = next_number();
    std::size_t second = 0;
    for (std::size_t pass = 0; pass < first; ++pass) {
      second = next_number();
      EXPECT_THAT(second, is_between(first, 9U));
      EXPECT_THAT(values.at(at++), MatchesRegex(fmt::format("[A-Z]{{{}}}", second)));
      for (std::size_t i = 0; i < second; ++i) {
        EXPECT_THAT(next_number(), is_between(first, second));
      }
    }
    EXPECT_EQ(next_number(), second);
    EXPECT_EQ(at, values.size());
  }
}

TEST(Pattern, OutputMayReachTheLimitButNotPassIt) {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    for (const char* pattern : {R"((N[0,30]) (?:N[-200,-9] F[10,\1]{0} S[0,\1,] F[99,101]){\1})",
                                "N[-10,-10]{3} F[100,100] S[2,2,]"}) {
      const std::string whole = printed(pattern, seed);
      EXPECT_EQ(printed(pattern, seed, whole.size()), whole);
      EXPECT_THAT(printed(pattern, seed, whole.size() - 1), HasSubstr("would be longer than"));
    }
  }

  const std::string cut = printed("N{400000}");
  EXPECT_THAT(cut.find("p:1:1: the output would be longer"), is_between(900'000U, 1'000'000U));
}

TEST(Pattern, ASizeThatIsKnownInAdvanceIsRefusedAtOnce) {
  for (const char* pattern : {"N[100,999]{250001}", R"((N) (?:N){\1})", R"((N) (?:S[\1,\1,]))",
                              "C{99999} (?:(?:S[0,0,]{4294967296}){4294967296}){4294967296}"}) {
    EXPECT_THAT(printed(pattern),
                MatchesRegex("p:1:[0-9]+: the output would be longer than 1,000,000 bytes"));
  }
}

TEST(Pattern, DepthAndIdleWorkAreBounded) {
  EXPECT_EQ(printed(R"((N[0,0]) (?:(?:N{\1}){9223372036854775807}){9223372036854775807})"), "0\n");
  EXPECT_THAT(printed("(?:C" + repeated("(?:)", 5000) + "){400000}"),
              HasSubstr("takes more than 100 steps for each byte"));

  EXPECT_EQ(printed(repeated("(?:", 500) + "N[1,1]" + repeated(")", 500)), "1\n");
  EXPECT_EQ(printed(repeated("(?:", 100'000)), "p:1:1501: groups nest more than 500 deep");
}

constexpr const char* every_kind = R"(
type part { name string; whole part; }
requirement need {
  id string; text string; on boolean; level integer; share float; owner part; up need;
  tags set<string>; steps list<integer>; grid list<list<float>>; parts set<part>;
  limits map<string, list<integer>>; flags map<boolean, part>; odd list<map<set<part>, map<need, float>>>;
})";

constexpr const char* circles = R"(
requirement a { b b; self a; many list<a>; c set<c>; }
requirement b { a set<a>; c map<c, b>; key key; }
type c { a a; id integer; }
type key { id string; a a; keys set<key>; })";

std::string corpus(const std::string& model, const Texts& counts, const Texts& patterns = {},
                   std::uint64_t seed = 1) {
  return outcome([&](const tools::Write& write) {
    const auto program = ir::compile({{"model.txt", model}});
    tools::write_corpus(tools::plan_corpus(program->model, counts, patterns), seed, {}, write);
  });
}

/// The JSON under the key, from each record that has it.
Texts column(const std::string& lines, std::string_view key) {
  simdjson::dom::parser parser;
  std::istringstream stream(lines);
  Texts found;
  for (std::string line; std::getline(stream, line);) {
    simdjson::dom::element value;
    if (parser.parse(line).value()[key].get(value) == simdjson::SUCCESS) {
      found.push_back(simdjson::minify(value));
    }
  }
  return found;
}

class Generate : public testing::Test {
 protected:
  /// Dangling links and duplicate IDs would be findings.
  static void expect_to_load(const std::string& model, const std::string& lines) {
    write_file("model.txt", model + "\nrequirement unused {} rule never (r: unused) { false }");
    write_file("data.jsonl", lines);
    const Finished run = shell("crosscheck run --model model.txt --data data.jsonl --format jsonl");
    EXPECT_EQ(run.out + run.err, "") << model;
    EXPECT_EQ(run.exit_code, 0);
  }

  Workspace workspace;
};

std::string random_type(tools::Random& random, int depth) {
  static const Texts simple{"boolean", "integer", "float", "string", "t0", "t1", "t2", "t3"};
  if (depth == 0 || random.below(2) == 0) {
    return simple[random.below(simple.size())];
  }
  const std::string member = random_type(random, depth - 1);
  if (random.below(3) == 0) {
    return fmt::format("map<{}, {}>", member, random_type(random, depth - 1));
  }
  return fmt::format("{}<{}>", random.below(2) == 0 ? "list" : "set", member);
}

TEST_F(Generate, TheCorporaOfRandomModelsLoad) {
  for (std::uint64_t seed = 0; seed < 25; ++seed) {
    tools::Random random(seed);
    std::string model;
    Texts counts;
    std::int64_t total = 0;
    for (int type = 0; type < 4; ++type) {
      model += fmt::format("{} t{} {{", type % 2 == 0 ? "requirement" : "type", type);
      model += random.below(3) == 0 ? " id string;" : "";
      for (std::uint64_t field = random.below(7); field > 0; --field) {
        model += fmt::format(" f{} {};", field, random_type(random, 4));
      }
      model += " }\n";

      const std::int64_t count = type > 0 && random.below(6) == 0 ? 0 : random.between(1, 60);
      counts.push_back(fmt::format("t{}={}", type, count));
      total += count;
    }

    const std::string lines = corpus(model, counts, {}, seed);
    EXPECT_THAT(column(lines, "#"), SizeIs(total));
    expect_to_load(model, lines);
  }
}

TEST_F(Generate, LinksFormNoForbiddenCycleWhateverThePatterns) {
  for (std::uint64_t seed = 0; seed < 6; ++seed) {
    const Texts counts{"a=40", "b=7", "c=90", "key=5"};
    expect_to_load(circles, corpus(circles, counts, {}, seed));

    const std::string lines =
        corpus(circles, counts,
               {"a.b=N[1,7]", "a.self=N[1,40]", "a.many=N[1,40]{3}", "b.a=N[1,40]{9}",
                "c.a=N[1,40]", "key.keys=N[1,5]{4}", "b.c.key=N[1,90]", "b.key=N[5,5]"},
               seed);
    EXPECT_THAT(column(lines, "key"), Each(R"("key-5")"));
    EXPECT_THAT(column(lines, "self"), testing::Contains(StartsWith(R"("a-)")));
    expect_to_load(circles, lines);
  }
}

TEST_F(Generate, DeepTypesGiveSmallRecords) {
  const std::string model =
      "requirement r { f " + repeated("map<integer, ", 400) + "r" + repeated(">", 400) + "; }";
  const std::string lines = corpus(model, {"200"});
  EXPECT_LT(lines.size(), 200'000U);
  expect_to_load(model, lines);
}

TEST_F(Generate, PatternsFillFieldsOfEveryKind) {
  const std::string lines = corpus(
      every_kind, {"50"},
      {R"(need.id=S[2,2,'A"'])", R"(need.text=N[7,7] S[2,2,'\n'])", "need.on=N[1,1]",
       R"(need.level=(N[3,4]) N[\1,4])", "need.share=F[,-9223372036854775808]", "need.owner=N[2,2]",
       "need.tags=S[1,1,'t']{3}", R"(need.steps=(N[1,2]) N[5,5]{\1})", "need.grid=N[1,1]{2}",
       "need.limits.key=S[2,2,'{}']", "need.limits=N[6,6]", "part.id=S[1,1,'P']"});

  EXPECT_THAT(column(lines, "#"), Each(MatchesRegex(R"re("(P|(A|\\"){2})-[0-9]+")re")));
  EXPECT_THAT(column(lines, "text"), AllOf(SizeIs(50), Each(R"("7 \n\n")")));
  EXPECT_THAT(column(lines, "on"), Each("true"));
  EXPECT_THAT(column(lines, "level"), Each(MatchesRegex("[34]")));
  EXPECT_THAT(lines, HasSubstr(R"("share":-9223372036854776000.0,)"));
  EXPECT_THAT(column(lines, "owner"), Each(R"("P-2")"));
  EXPECT_THAT(column(lines, "tags"), Each(R"(["t"])"));
  EXPECT_THAT(column(lines, "steps"), Each(MatchesRegex(R"(\[5(,5)?\])")));
  EXPECT_THAT(column(lines, "grid"), Each(MatchesRegex(R"(\[(,?\[1\.0,1\.0\])*\])")));
  EXPECT_THAT(lines, HasSubstr(R"("limits":{"{}":[{"K":"{}","V":[6]}]})"));
  EXPECT_THAT(lines, HasSubstr(R"("limits":{"}}":[6]})"));
  expect_to_load(every_kind, lines);
}

TEST(Corpus, APatternChangesOnlyItsField) {
  const std::string usual = corpus(every_kind, {"30"});
  const std::string changed = corpus(every_kind, {"30"}, {"need.level=N"});
  EXPECT_NE(column(usual, "level"), column(changed, "level"));
  for (const char* key : {"#", "text", "share", "up", "odd"}) {
    EXPECT_EQ(column(usual, key), column(changed, key));
  }
  EXPECT_EQ(column(usual, ":"), column(usual, "text"));
  EXPECT_NE(usual, corpus(every_kind, {"30"}, {}, 2));
}

TEST(Corpus, CountsGoToRequirementsAndTheOtherTypesFollow) {
  const auto tally = [](const Texts& counts) {
    std::map<std::string, int> of_type;
    for (const std::string& type : column(corpus(circles, counts), "*")) {
      ++of_type[type];
    }
    return std::vector{of_type["\"a\""], of_type["\"b\""], of_type["\"c\""], of_type["\"key\""]};
  };
  EXPECT_THAT(tally({}), ElementsAre(100, 100, 14, 14));
  EXPECT_THAT(tally({"b=3", "5", "key=0"}), ElementsAre(5, 3, 8, 0));
}

TEST(Corpus, ASeedGivesTheSameCorpusEverywhere) {
  EXPECT_EQ(corpus("requirement r { status string; n list<float>; up r; }", {"2"}),
            R"({"#":"r-1","*":"r",)"
            R"(":":"The fan controller shall enable the motor within 10 ms during a test.",)"
            R"("status":"rejected","n":[],"up":null})"
            "\n"
            R"({"#":"r-2","*":"r",)"
            R"(":":"The filter controller shall halt the alarm within 10 ms after a fault.",)"
            R"("status":"reviewed","n":[2.0],"up":"r-1"})"
            "\n");
}

TEST(Corpus, APatternThatCannotFitIsRefusedBeforeAnyOutput) {
  const Table cases{
      {"need.level=S", "<need.level>:1:1: this gives a string, where the field needs an integer"},
      {"need.steps=N F", "<need.steps>:1:3: this gives a float, where the field needs an integer"},
      {"need.on=N[0,2]", "<need.on>:1:1: this may give 2, where the field needs a boolean"},
      {"need.flags.key=N[-1,1]", "<need.flags.key>:1:1: this may give -1, where"},
      {"need.parts=N[1,11]",
       "<need.parts>:1:1: this may give 11, where the field needs a link to one of 10 records"},
      {"need.share=F F", "<need.share>:1:1: the pattern may give several values"},
      {R"(need.level=(N[0,1]) N{\1})", "<need.level>:1:1: the pattern may give no value"},
      {"need.text=C{600000}", "<need.text>:1:1: the output would be longer than 1,048,576 bytes"},
      {"need.text=S[", "<need.text>:1:3: expected ','"},
      {"need.tags.key=S", "crosscheck: 'tags' has type set<string>, and so no keys"},
      {"need.lvl=N", "crosscheck: --field names 'lvl', which is no field of 'need'"},
      {"needs.level=N", "crosscheck: --field names the unknown type 'needs'"},
      {"level=N", "crosscheck: --field does not take 'level=N'"},
  };
  for (const auto& [option, expected] : cases) {
    EXPECT_THAT(corpus(every_kind, {}, {option}), StartsWith(expected));
  }
}

TEST(Corpus, ManyLinksToLongIdsAreRefused) {
  EXPECT_EQ(corpus("requirement r { id string; up list<r>; }", {"1"},
                   {"r.id=S[100000,100000,]", "r.up=N[1,1]{100000}"}),
            "crosscheck: the links in one field of 'r' would be longer than 16,777,216 bytes");
}

TEST(Corpus, BadCountsAreRefused) {
  for (const std::string count : {"-1", "need=", "1e3", "4000000001"}) {
    EXPECT_EQ(corpus(every_kind, {count}), "crosscheck: --count does not take '" + count + "'");
  }
  EXPECT_EQ(corpus(every_kind, {"x=1"}), "crosscheck: --count names the unknown type 'x'");
  EXPECT_EQ(corpus(every_kind, {"0"}), "crosscheck: the corpus would have no records");
}

TEST_F(Generate, AnErrorShowsThePatternWithACaret) {
  const Finished finished = shell("crosscheck generate --seed 1 -- 'C N[9,2]'");
  EXPECT_EQ(finished.exit_code, 2);
  EXPECT_EQ(finished.out, "");
  EXPECT_EQ(finished.err, R"(<pattern>:1:3: error: the minimum, 9, is above the maximum, 2
     1 | C N[9,2]
       |   ^~~~~~
  help: write the lesser bound first
)");
  EXPECT_THAT(shell(R"(crosscheck generate --seed 1 "S[,,'\d']")").err,
              StartsWith("<pattern>:1:6: warning: this unknown escape"));
}

TEST_F(Generate, WithoutASeedItSaysWhichItChose) {
  const Finished first = shell("crosscheck generate 'N{3}'");
  ASSERT_THAT(first.err, MatchesRegex("crosscheck: note: generating with --seed [0-9]+\n"));
  const std::uint64_t seed = std::stoull(first.err.substr(first.err.rfind(' ')));
  const Finished second = shell(fmt::format("crosscheck generate 'N{{3}}' --seed {}", seed));
  EXPECT_EQ(second.out, first.out);
  EXPECT_EQ(second.err, "");
}

TEST_F(Generate, AFileAppearsWholeOrNotAtAll) {
  write_file("model.txt", every_kind);
  EXPECT_EQ(shell("crosscheck generate --seed 1 'N[5,5]' -o out").exit_code, 0);
  for (const std::string what : {"'N{20000}'", "--model model.txt --count 5000"}) {
    const Finished finished =
        shell("crosscheck generate --seed 1 --max-bytes 100000 -o out " + what);
    EXPECT_EQ(finished.exit_code, 2);
    EXPECT_THAT(finished.err, HasSubstr("would be longer than 100,000 bytes"));
    EXPECT_EQ(read_file("out"), "5\n");
  }
  EXPECT_THAT(shell("crosscheck generate --model model.txt -o model.txt").err,
              HasSubstr("both an input and an output"));
}

TEST_F(Generate, AHugeCorpusStreams) {
  write_file("model.txt", "requirement r { up r; }");
  EXPECT_THAT(
      column(shell("crosscheck generate --model model.txt --count 4000000000 | head -2").out, "#"),
      ElementsAre(R"("r-1")", R"("r-2")"));
}

TEST_F(Generate, TheModelMayComeFromAProject) {
  write_file("p/model.txt", every_kind);
  write_file("p/crosscheck.toml", R"(definitions = ["model.txt"])");
  const std::string expected = corpus(every_kind, {"3"});
  EXPECT_EQ(shell("cd p && crosscheck generate --count 3 --seed 1").out, expected);
  EXPECT_EQ(shell("crosscheck generate --project p --count 3 --seed 1").out, expected);

  EXPECT_THAT(shell("crosscheck generate --count 3").err, HasSubstr("no definitions given"));
  EXPECT_THAT(shell("crosscheck generate p --count 3").err, HasSubstr("--project DIR"));
  EXPECT_THAT(shell("crosscheck generate").err, HasSubstr("nothing to generate"));
}

TEST_F(Generate, EachRuleOfTheExampleFindsSomething) {
  std::filesystem::copy(source_path("examples/generate"), ".");
  const Finished finished = shell(
      "crosscheck generate --model model.txt --count 1000 --seed 1 --field 'need.level=N[1,4]' "
      "--field 'need.limits=F[0,40]' -o made.jsonl && "
      "crosscheck run --model model.txt --rules rules.txt --data made.jsonl --format jsonl");
  EXPECT_EQ(finished.err, "");
  EXPECT_THAT(finished.out, Not(HasSubstr(R"("error")")));

  const Texts rules = column(finished.out, "rule");
  EXPECT_THAT(std::set(rules.begin(), rules.end()),
              ElementsAre(R"("critical_by_hand")", R"("limits_differ")", R"("mutual_refinement")",
                          R"("same_text")"));
}

}  // namespace
}  // namespace crosscheck::tests
