#include <filesystem>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "storage/readers/text/file_text.h"
#include "tests/support/check.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class Load : public testing::Test {
 protected:
  Workspace workspace;
};

TEST_F(Load, EveryEncodingGivesTheSameText) {
  const std::string rules =
      "\xEF\xBB\xBFrequirement r { t string; }\r\nrule a (x: r) { x.t == \"größe😀\" }";
  const std::u16string data = u"{\"#\": \"Ä\", \"t\": \"größe😀\"}\r\n";
  for (const std::string& bytes : {std::string("\xEF\xBB\xBF{\"#\": \"Ä\", \"t\": \"größe😀\"}"),
                                   utf16(u'\uFEFF' + data, false), utf16(u'\uFEFF' + data, true),
                                   utf16(data, false), utf16(data, true)}) {
    EXPECT_THAT(check(rules, bytes).findings, ElementsAre("a r@Ä"));
  }
}

TEST_F(Load, BrokenEncodingsAreRefusedWithTheirLine) {
  const std::string rules = "requirement r { t string; }";
  EXPECT_THAT(check(rules, "\n{\"#\": \"gr\xF6\xDF\"}").messages,
              StartsWith("data/a.json:2:10: error: the text is not valid UTF-8"));
  EXPECT_THAT(check(rules, "{\"#\": \"\x83\x5C\x83\x74\"}").messages,
              StartsWith("data/a.json:1:8: error: the text is not valid UTF-8"));
  EXPECT_THAT(check(rules, utf16(u"\uFEFF{\n}", false) + 'x').messages,
              StartsWith("data/a.json:2:2: error: the text is cut off"));
  EXPECT_THAT(check("// \xE4\n", "").messages,
              StartsWith("rules.txt:1:4: error: the text is not valid UTF-8"));
}

TEST_F(Load, TheOrderOfRecordsDoesNotChooseTheJsonReader) {
  const std::string rules = "requirement r { id string; n integer; } rule high (a: r) { a.n > 5 }";
  const std::string named = R"({"id": "A", "n": 9})";
  const std::string numbered = R"({"id": 7, "n": 8})";
  for (const std::string& data :
       {fmt::format("[{}, {}]", named, numbered), fmt::format("[{}, {}]", numbered, named)}) {
    EXPECT_THAT(check(rules, data).findings, ElementsAre("high r@7", "high r@A")) << data;
  }
}

TEST_F(Load, ALargeFileKeepsEveryRecordAndLine) {
  constexpr int count = 30'000;
  std::string data = "[\n";
  for (int i = 0; i < count; ++i) {
    data += fmt::format(
        "  {{\n    \"#\": \"R{}\",\n    \":\": \"}}, {{\\\"{}\",\n    \"n\": {}\n  }},\n", i,
        std::string(i % 90, '\\').substr(i % 2), i);
  }
  const std::string rules = "requirement r { n integer; }";
  const Checked checked = check(rules, data + R"({"#": "R29000"}])", {.threads = 5});
  EXPECT_EQ(checked.summary.requirements, count);
  EXPECT_THAT(checked.findings,
              ElementsAre("duplicate_id r@R29000 data/a.json:145002 data/a.json:150002"));

  data.erase(data.find(R"("R20000")"), 1);
  const std::string messages = check(rules, data + "{}]", {.threads = 5}).messages;
  EXPECT_THAT(messages, StartsWith("data/a.json:100003:10: error: expected a value"));
  EXPECT_EQ(messages.find("error:"), messages.rfind("error:"));
}

TEST_F(Load, ManyErrorsAreCutTheSameWayOnAnyThreads) {
  write_file("rules.txt", "requirement r { n integer; }");
  for (int file = 10; file < 60; ++file) {
    write_file(fmt::format("data/{}.json", file), R"({"#": "A", "n": ""})");
  }
  const std::string messages = check({.threads = 1}).messages;
  EXPECT_THAT(messages, testing::EndsWith("stopped reading after 20 errors\n"));
  EXPECT_EQ(check({.threads = 5}).messages, messages);
}

TEST_F(Load, ALongChainOfLinksNeedsNoRecursion) {
  std::string data;
  for (int i = 0; i < 50'000; ++i) {
    data += fmt::format(
        "{{\"#\": \"A{0}\", \"next\": \"A{1}\"}}\n{{\"#\": \"B{0}\", \"next\": \"B{1}\"}}\n", i,
        i + 1);
  }
  const std::string rules = "requirement r { next r; } revrule same (a: r, b: r) { a == b }";
  EXPECT_EQ(check(rules, data + R"({"#": "A50000"} {"#": "B50000"})").findings.size(), 50'001);
  EXPECT_THAT(check(rules, data + R"({"#": "A50000", "next": "A0"})").messages,
              HasSubstr("r@A19 -> 49981 more -> r@A0"));
}

TEST_F(Load, NestingHasALimit) {
  const std::string rules = "requirement r { next r; } rule a (x: r) { !is_null x.next }";
  const auto nested = [](std::size_t depth) {
    return R"({"#": "A", "next": )" + repeated(R"({"next": )", depth) + "null" +
           repeated("}", depth + 1);
  };
  EXPECT_THAT(check(rules, nested(999)).findings, ElementsAre("a r@A"));
  EXPECT_THAT(check(rules, nested(1'000'000)).messages, HasSubstr("nests more than 1000 levels"));
}

TEST_F(Load, AFileIsReadOnceHoweverItIsReached) {
  write_file("rules.txt", "requirement r { }");
  write_file("data/sub/a.JSON", R"({"#": "A"})");
  write_file("data/empty.jsonl", "");
  fs::create_symlink("sub/a.JSON", "data/z.json");
  fs::create_directory_symlink("..", "data/sub/up");

  Checker checker({.definitions = {"rules.txt", "./rules.txt"},
                   .data = {"data", "data/sub", "./data/sub/a.JSON"}});
  const Summary& summary = checker.check().summary();
  EXPECT_EQ(summary.files, 2);
  EXPECT_EQ(summary.requirements, 1);
  EXPECT_EQ(summary.findings, 0);
}

TEST_F(Load, ALinkThatLeadsNowhereIsPassedOverUnlessItIsNamedLikeData) {
  write_file("data/a.json", "");
  fs::create_symlink("gone", "data/dangling");
  fs::create_symlink("loop", "data/loop");
  EXPECT_EQ(check("requirement r { }", R"({"#": "A"})").summary.requirements, 1);

  fs::create_symlink("b.json", "data/b.json");
  EXPECT_THAT(check().messages, StartsWith("data/b.json: error: cannot read the data"));
}

// Shards name their data by these digests, so they must not depend on how a file is read.
TEST_F(Load, AFileOfManyBlocksHasTheDigestOfItsBytes) {
  const std::string text = repeated("One line of many.\n", 400'000);
  write_file("large.csv", text);
  const storage::FileText file(ir::disk(), "large.csv");
  EXPECT_TRUE(file.text() == text);
  EXPECT_EQ(file.digest(), storage::digest_of(text));
}

TEST_F(Load, ALinkToNoFileIsAnError) {
  fs::create_symlink("gone", "data/b.json");
  EXPECT_THAT(check("requirement r { }", "").messages,
              StartsWith("data/b.json: error: cannot read the data: No such file"));
}

}  // namespace
}  // namespace crosscheck::tests
