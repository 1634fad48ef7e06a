// The bounds on how deep a TOML file nests.

#include "engine/project/toml.h"

#include <gmock/gmock.h>

#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::HasSubstr;

/// Empty if the text is read.
std::string toml_refusal(const std::string& text) {
  const ir::Source source{"a.toml", text};
  try {
    const engine::TomlFile file(source);
    return "";
  } catch (const InputError& error) {
    return error.diagnostics().front().message;
  }
}

TEST(TomlNesting, IsBoundedHoweverItIsWritten) {
  const std::string key = repeated("a.", 100'000) + 'a';
  for (const std::string& text :
       {key + " = 1", '[' + key + ']', "x = {s = '''\n''', " + key + " = 1}",
        R"(x = {s = """a"b"""", )" + key + " = 1}", R"(x = {s = "\"", t = '\', )" + key + " = 1}",
        repeated(repeated("a.", 150) + "a = {", 250) + repeated("}", 250)}) {
    EXPECT_EQ(toml_refusal(text), "this key has too many parts") << text.substr(0, 40);
  }
  EXPECT_THAT(toml_refusal("a = " + repeated("[", 100'000)), HasSubstr("depth"));
  EXPECT_THAT(toml_refusal("a = " + repeated("{a = ", 100'000)), HasSubstr("depth"));
}

TEST(TomlNesting, CountsNoOtherDots) {
  const std::string dots = repeated(".", 1000);
  for (const std::string& text : {"a = '''\n" + dots + "\n'''", "a = \"" + dots + '"', '#' + dots,
                                  "a = [" + repeated("1.5, ", 1000) + ']'}) {
    EXPECT_EQ(toml_refusal(text), "") << text.substr(0, 40);
  }
}

}  // namespace
}  // namespace crosscheck::tests
