// The JSON shortcut reads what the decoder reads, and refuses what it refuses.

#include <random>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

constexpr const char* rules = R"(
type part { name string; sizes list<integer>; }
requirement r { n integer; ok boolean; word string; tags set<string>; grid list<list<string>>;
                part part; parts list<part>; }
rule same (a: r, b: r) { a == b }
)";

// What follows an escape goes to the decoder.
constexpr const char* plain_start = R"({"#": "P", "*": "part", "name": "p"})";
constexpr const char* escaped_start = R"({"#": "P", "*": "part", "name": "\u0070"})";

constexpr const char* fields =
    "\"n\": -120, \"ok\": true,\r\n\"word\": \"a [long], {odd} wörd\", \"tags\": [\"y\", \"x\", "
    "\"y\"],\n"
    R"("grid": [["a,", "b"], [], ["]"]], "part": {"name": null, "sizes": [0, 999999999999999999]}, )"
    R"("parts": [{"#": "Q", "name": "q"}, "P", "GONE"]})";

std::string file_with(const char* start, const std::string& id, const std::string& rest) {
  return fmt::format("{}\n{{\"#\": \"{}\", \"*\": \"r\", {}\n", start, id, rest);
}

std::string damaged(std::string text, std::mt19937& random) {
  const std::vector<std::string> pieces{
      "",  "",   "\"", ",",  ":",  "[",  "]",  "{", "}",    " ",    "0",      "9",
      "-", ".5", "e1", "\\", "\n", "\r", "\t", "n", "\xff", "null", "\"P\",", "\"n\": 1,"};
  for (std::size_t edits = 1 + random() % 2; edits > 0; --edits) {
    const std::size_t at = random() % text.size();
    const std::size_t length = random() % 2;
    text.replace(at, length, pieces[random() % pieces.size()]);
  }
  return text;
}

TEST(Shortcut, EqualsTheDecoder) {
  const Workspace workspace;
  std::mt19937 random(1);
  std::size_t sound = 0;
  for (int round = 0; round < 600; ++round) {
    const std::string rest = round == 0 ? fields : damaged(fields, random);
    SCOPED_TRACE(rest);
    const Checked fast = check(rules, file_with(plain_start, "A", rest));
    const Checked careful = check(rules, file_with(escaped_start, "A", rest));
    ASSERT_EQ(fast.messages, careful.messages);
    ASSERT_EQ(fast.findings, careful.findings);

    if (careful.summary.requirements == 1) {
      ++sound;
      const Checked both =
          check(rules, file_with(plain_start, "A", rest) + file_with(escaped_start, "B", rest));
      ASSERT_THAT(both.findings, testing::Contains("same r@A r@B"));
    }
  }
  EXPECT_GT(sound, 100);
}

}  // namespace
}  // namespace crosscheck::tests
