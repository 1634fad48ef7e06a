#include <fmt/core.h>
#include <gtest/gtest.h>

#include "ir/base/regex.h"
#include "ir/base/regex_filter.h"
#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/base/words.h"
#include "ir/source/source.h"
#include "tests/support/dice.h"

namespace crosscheck::ir {
namespace {

TEST(Diagnostic, TheCaretStandsUnderWideCharactersAndTabs) {
  const Diagnostic diagnostic = error_at({"f", "one\r\n\t制动 here\rthree"}, 13, 4, "cause", "fix");
  EXPECT_EQ(render(diagnostic),
            "f:2:5: error: cause\n"
            "     2 |  制动 here\n"
            "       |       ^~~~\n"
            "  help: fix\n");
}

TEST(Diagnostic, ALongLineIsCutAroundTheCaret) {
  const std::string line = std::string(5000, 'a') + 'X' + std::string(5000, 'b');
  const Diagnostic diagnostic = error_at({"f", line}, 5000, 1, "cause", "");
  EXPECT_EQ(diagnostic.column, 5001);
  EXPECT_EQ(diagnostic.excerpt, "..." + line.substr(4920, 160) + "...");
  EXPECT_EQ(diagnostic.excerpt[diagnostic.caret.size() - 1], 'X');
}

TEST(Printable, SpellsOutWhatWouldSteerATerminal) {
  EXPECT_EQ(printable("a\x1b[2J\n\xff\xc2\x9b größe"), R"(a\u001b[2J\n\xff\u009b größe)");
}

std::vector<std::string_view> all_words(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::string_view word; !(word = take_word(text)).empty();) {
    words.push_back(word);
  }
  return words;
}

// Text of under 16 bytes is read one character at a time, and longer text in blocks.
TEST(Text, BlocksGiveWhatSingleCharactersDo) {
  tests::Dice dice(1);
  for (int round = 0; round < 20'000; ++round) {
    std::string text;
    std::string lower;
    while (text.size() < 12) {
      const auto character = dice.pick<std::string>({"a", "z", "A", "Z", "0", "9", "_", " ", "'",
                                                     ".", ",", "@", "[", "`", "{", "Ö", "’", "制"});
      text += character;
      lower += to_lower(character);
    }
    const std::string blanks(4 + dice.below(20), ' ');
    const std::string padded = fmt::format("{:{}}{}{}", "", 1 + dice.below(20), text, blanks);
    ASSERT_EQ(all_words(padded), all_words(text)) << text;
    ASSERT_EQ(to_lower(text + blanks), lower + blanks) << text;
    ASSERT_EQ(first_invalid_utf8(fmt::format("{0}\xE4{0}", padded)), padded.size()) << text;
  }
}

TEST(RegexFilter, TurnsAwayNoTextThatHasAMatch) {
  tests::Dice dice(2);
  int turned_away = 0;
  for (int round = 0; round < 1500; ++round) {
    std::string pattern;
    for (std::size_t parts = 1 + dice.below(5); parts > 0; --parts) {
      pattern += dice.pick<std::string>({"ab",          "sk",       "Ab",    "k",      "(?i)",
                                         "[ab]",        "(ab|ks|)", "|",     "(sk)?",  "(?:ba)+",
                                         "b*",          ".",        R"(\b)", "[^a]",   "ſ",
                                         R"(\x{212A})", "(a|ab)",   "a{2}",  "(ö|sa)", "$"});
    }
    const Regex regex(pattern);
    const RegexFilter filter(pattern);
    for (int sample = 0; sample < 30; ++sample) {
      std::string text;
      for (std::size_t parts = dice.below(25); parts > 0; --parts) {
        text += dice.pick<std::string>({"a", "b", "ab", "A", "B", "k", "K", "s", "S", "  "});
      }
      text += dice.chance(10) ? "ſ\u212Aö" : "";
      ASSERT_TRUE(filter.may_match(text) || !regex.occurs_in(text)) << pattern << " in " << text;
      turned_away += filter.may_match(text) ? 0 : 1;
    }
  }
  EXPECT_GT(turned_away, 3000);
}

TEST(Wording, SuggestsOnlyWhatIsClose) {
  const std::vector<std::string> known{"priority", "level"};
  EXPECT_EQ(nearest_name("Priorty", known), "priority");
  EXPECT_EQ(nearest_name("owner", known), std::nullopt);
  EXPECT_EQ(counted(1'234'567, "rule"), "1,234,567 rules");
}

}  // namespace
}  // namespace crosscheck::ir
