// What Clex patterns give, and what they refuse.

#include <algorithm>
#include <set>
#include <sstream>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "ir/core/any/any.h"
#include "ir/languages/clex/pattern.h"
#include "tests/support/generated.h"
#include "tests/support/workspace.h"
#include "tools/generate/random.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::Each;
using testing::ElementsAre;
using testing::Ge;
using testing::HasSubstr;
using testing::Le;
using testing::MatchesRegex;
using testing::SizeIs;

using Texts = std::vector<std::string>;
using Table = std::vector<std::pair<std::string, std::string>>;

constexpr std::uint64_t seeds = 40;

template <class Value = std::string>
std::vector<Value> values_of(const std::string& pattern, std::uint64_t seed = 1) {
  std::istringstream text(printed_pattern(pattern, seed));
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
    EXPECT_EQ(printed_pattern(pattern), expected + "\n") << pattern;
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
    EXPECT_EQ(printed_pattern(pattern), "p:" + expected) << pattern;
  }
}

TEST(Pattern, AFaultThatDependsOnTheSeedIsFoundWhenItHappens) {
  std::set<std::string> outcomes;
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    outcomes.insert(printed_pattern(R"((N[1,2]) N[\1,1])", seed));
    outcomes.insert(printed_pattern(R"((N[0,1]) S[0,\1,''])", seed));
  }
  EXPECT_THAT(outcomes,
              ElementsAre("0 \n", "1 1\n", "p:1:10: the minimum, 2, is above the maximum, 1",
                          "p:1:10: the string has no characters to choose from"));
}

TEST(Pattern, ASeedGivesTheSameOutputEverywhere) {
  // The published first output of SplitMix64 for the seed 0.
  EXPECT_EQ(tools::Random(0).next(), 0xE220A8397B1DCDAF);

  EXPECT_EQ(printed_pattern("N S C F"), "1227844342346046657 ypXgXhWm u 3926103535935088600\n");
  EXPECT_EQ(printed_pattern("F[-100,100]{2}"), "-36.378809433743854 -27.792225197626763\n");
  EXPECT_EQ(printed_pattern(R"((N[1,5]) S[3,8,@CH_LOWER@]{\1})"), "1 odfc\n");
  EXPECT_NE(printed_pattern("N", 1), printed_pattern("N", 2));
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
  EXPECT_EQ(printed_pattern("S[200000,200000,'q']"), repeated("q", 200'000) + "\n");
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
    const std::string text = printed_pattern(pattern + "{2000}", ++seed);
    const std::string expected = characters + " \n";
    EXPECT_EQ(std::set(text.begin(), text.end()), std::set(expected.begin(), expected.end()));
  }
  EXPECT_THAT(std::ranges::count(printed_pattern("S[4000,4000,'aaba']"), 'b'),
              is_between(900, 1100));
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
      const std::string whole = printed_pattern(pattern, seed);
      EXPECT_EQ(printed_pattern(pattern, seed, whole.size()), whole);
      EXPECT_THAT(printed_pattern(pattern, seed, whole.size() - 1),
                  HasSubstr("would be longer than"));
    }
  }

  const std::string cut = printed_pattern("N{400000}");
  EXPECT_THAT(cut.find("p:1:1: the output would be longer"), is_between(900'000U, 1'000'000U));
}

TEST(Pattern, ASizeThatIsKnownInAdvanceIsRefusedAtOnce) {
  for (const char* pattern : {"N[100,999]{250001}", R"((N) (?:N){\1})", R"((N) (?:S[\1,\1,]))",
                              "C{99999} (?:(?:S[0,0,]{4294967296}){4294967296}){4294967296}"}) {
    EXPECT_THAT(printed_pattern(pattern),
                MatchesRegex("p:1:[0-9]+: the output would be longer than 1,000,000 bytes"));
  }
}

TEST(Pattern, DepthAndIdleWorkAreBounded) {
  EXPECT_EQ(printed_pattern(R"((N[0,0]) (?:(?:N{\1}){9223372036854775807}){9223372036854775807})"),
            "0\n");
  EXPECT_THAT(printed_pattern("(?:C" + repeated("(?:)", 5000) + "){400000}"),
              HasSubstr("takes more than 100 steps for each byte"));

  EXPECT_EQ(printed_pattern(repeated("(?:", 500) + "N[1,1]" + repeated(")", 500)), "1\n");
  EXPECT_EQ(printed_pattern(repeated("(?:", 100'000)), "p:1:1501: groups nest more than 500 deep");
}

}  // namespace
}  // namespace crosscheck::tests
