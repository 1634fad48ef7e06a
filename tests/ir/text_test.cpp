#include <gtest/gtest.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/wording.h"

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

TEST(Wording, SuggestsOnlyWhatIsClose) {
  const std::vector<std::string> known{"priority", "level"};
  EXPECT_EQ(nearest_name("Priorty", known), "priority");
  EXPECT_EQ(nearest_name("owner", known), std::nullopt);
  EXPECT_EQ(counted(1'234'567, "rule"), "1,234,567 rules");
}

}  // namespace
}  // namespace crosscheck::ir
