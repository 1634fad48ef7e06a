// The formats for other programs. The real program writes them, and tests/reports/read_back.py
// reads them with parsers that are not ours.

#include <algorithm>
#include <vector>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "engine/crosscheck.h"
#include "ir/base/json.h"
#include "ir/base/wording.h"
#include "tests/support/paths.h"
#include "tests/support/process.h"
#include "tests/support/read_back.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::EndsWith;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::StartsWith;

using Lines = std::vector<std::string>;

template <class... Texts>
auto lines_start_with(Texts... starts) {
  return ElementsAre(StartsWith(starts)...);
}

/// After a change that is meant, write the golden files anew as docs/reports.md says.
void write_and_compare(const std::string& ending) {
  const Finished finished =
      shell(fmt::format(R"('{0}' {1} && sed -i 's/"version":"{2}"/"version":"VERSION"/' *.{1})",
                        source_path("tests/reports/write_reports"), ending, version()));
  ASSERT_EQ(finished.exit_code, 0) << finished.err;
  for (const std::string& file : {"full." + ending, "diff." + ending}) {
    EXPECT_EQ(read_file(file), read_file(source_path("tests/reports/golden/" + file))) << file;
  }
}

/// A finding for each text, which is its message and its sentence. The IDs count from 1000.
void write_findings_with(const Lines& texts) {
  write_file("crosscheck.toml", "version = 1\ndefinitions = ['rules.txt']\ndata = ['a.json']\n");
  write_file("rules.txt",
             R"(requirement r { s string; } @message("{a.s}") rule all (a: r) { true })");
  std::string json;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    std::string text;
    ir::append_json_string(text, texts[i]);
    json += fmt::format(R"({{"#": "{0}", "s": {1}, ":": {1}}})", 1000 + i, text) + '\n';
  }
  write_file("a.json", json);
}

constexpr const char* all_reports =
    " --report r.sarif --report r.xml --report r.csv --report r.dot --report r.md";

class Formats : public testing::Test {
  Workspace workspace_;
};

TEST_F(Formats, Sarif) {
  write_and_compare("sarif");
  EXPECT_THAT(
      read_back("full.sarif"),
      ElementsAre(
          StartsWith("open | error | dangling_link"),
          AllOf(StartsWith("open | error | disjoint | 003 and 3.10 disagree on speed"),
                HasSubstr("| data/needs.json:1 The car"), HasSubstr("| data/needs.json:2 =SUM")),
          HasSubstr("| data/über #1 & 100%.json:3 The alarm"),
          StartsWith("open | note | narrow | -1+1"),
          EndsWith(R"(suppressed: =Agreed with <the "customer"> & @bob)"),
          StartsWith("open | note | negative"), StartsWith("open | warning | ring"),
          "error | The rule 'narrow' could not be evaluated for 1 tuple."));
  EXPECT_THAT(
      read_back("diff.sarif"),
      lines_start_with(
          "absent | error | dangling_link", "new | error | disjoint | DOOR-1",
          "unchanged | error | disjoint | 003", "new | error | duplicate_id",
          "new | note | narrow | Not evaluated", "unchanged | note | narrow | Not evaluated",
          "unchanged | note | narrow | -1+1", "unchanged | note | narrow | door",
          "absent | note | negative", "unchanged | warning | ring", "error | The rule 'narrow'",
          "warning | The rule 'negative' is not checked: blocked by duplicate_id."));
  EXPECT_THAT(read_back("saved.sarif"),
              Contains(AllOf(StartsWith("new | error | disjoint"), HasSubstr("nowhere"))));
}

// Users store fingerprints. This value must never change.
TEST_F(Formats, SarifFingerprintDependsOnIdentityAlone) {
  const std::string pinned = R"("crosscheck/v1":"b6e1aa346b9de8b5")";
  EXPECT_THAT(read_file(source_path("tests/reports/golden/full.sarif")), HasSubstr(pinned));

  write_file("rules.txt",
             "requirement need { n integer; } revrule disjoint (a: need, b: need) { true }");
  write_file("elsewhere.json", R"({"#": "3.10", "n": 1} {"#": "003", "n": 2})");
  EXPECT_THAT(shell("crosscheck run --rules rules.txt --data elsewhere.json --format sarif").out,
              HasSubstr(pinned));
}

TEST_F(Formats, SarifPathsAreRelativeToTheCurrentFolder) {
  write_findings_with({"A"});
  const std::string run = "crosscheck run --format sarif --rules ";
  for (const char* data : {"./a.json", "\"$(pwd -P)/a.json\""}) {
    EXPECT_THAT(shell(run + "rules.txt --data " + data).out,
                HasSubstr(R"({"uri":"a.json","uriBaseId":"%SRCROOT%"})"));
  }
  EXPECT_THAT(shell("mkdir sub; cd sub; " + run + "../rules.txt --data \"$OLDPWD/a.json\"").out,
              testing::ContainsRegex(R"(\{"uri":"file:///[^"]*/a.json"\})"));
}

TEST_F(Formats, Junit) {
  write_and_compare("xml");
  EXPECT_THAT(read_back("full.xml"),
              lines_start_with("failure | crosscheck.dangling_link | need@OLD: after -> need@GONE",
                               "failure | crosscheck.disjoint | need@003, need@3.10",
                               "error | crosscheck.narrow | need@FIXED (not evaluated)",
                               R"(failure | crosscheck.narrow | need@Z "1" \ |)",
                               "skipped | crosscheck.narrow | need@DOOR-1 | Waived: =Agreed",
                               "failure | crosscheck.negative", "failure | crosscheck.ring",
                               "passed | crosscheck.unnamed | unnamed"));

  for (const char* file : {"diff.xml", "saved.xml"}) {
    Lines cases = read_back(file);
    EXPECT_THAT(cases, Contains(StartsWith("passed | crosscheck.dangling_link | need@OLD")));
    EXPECT_THAT(cases, Contains(EndsWith("| 2 unchanged findings, 1 not evaluated")));
    std::erase_if(cases, [](const std::string& line) {
      return line.starts_with("passed") || line.starts_with("skipped");
    });
    EXPECT_THAT(cases, lines_start_with("failure | crosscheck.disjoint | need@DOOR-1, need@DOOR-2",
                                        "failure | crosscheck.duplicate_id | need@LOAD-1",
                                        "error | crosscheck.narrow | need@FAN"));
  }
}

TEST_F(Formats, Csv) {
  write_and_compare("csv");
  EXPECT_THAT(read_back("full.csv"),
              lines_start_with(
                  "dangling_link | error | open | need@OLD",
                  "disjoint | error | open | 003 and 3.10 disagree on speed | need@003",
                  "narrow | note | open | need@FIXED", "narrow | note | open | '-1+1",
                  "narrow | note | waived", "negative | note | open", "ring | warning | open"));
  EXPECT_THAT(read_back("diff.csv"),
              lines_start_with("dangling_link | error | resolved | need@OLD | The light",
                               "disjoint | error | new", "duplicate_id | error | new",
                               "narrow | note | new", "negative | note | not checked | need@Z",
                               "negative | note | blocked", "ring | warning | waived"));
  EXPECT_THAT(read_back("saved.csv"),
              Contains("dangling_link | error | resolved | need@OLD | after -> need@GONE"));
}

TEST_F(Formats, CsvCellsStayText) {
  const Lines guarded{"=1+1",  "+A1",    "-A1", "@SUM(A1)", "\tA",  " =A1", "＝A1",
                      "#N/A",  "'A",     "003", "3.10",     "1E5",  "1-2",  "12:30",
                      "MAR-1", "5 June", "50%", "(12)",     "True", "9 PM", "2024-01-02T03:04"};
  const Lines plain{"DOOR-1", "5 m", "May", "a = b", "true or false", "a,\"b\";c"};
  Lines texts = guarded;
  texts.insert(texts.end(), plain.begin(), plain.end());
  texts.insert(texts.end(), {"\r=A1", repeated("😀", 20'000), repeated("é", 32'767)});
  write_findings_with(texts);
  shell("crosscheck run --report r.csv");

  const Lines rows = read_back("r.csv");
  ASSERT_EQ(rows.size(), texts.size());
  for (std::size_t i = 0; i < guarded.size() + plain.size(); ++i) {
    EXPECT_THAT(rows[i], EndsWith((i < guarded.size() ? "| '" : "| ") + texts[i]));
  }
  EXPECT_THAT(rows.end()[-3], EndsWith("| '⏎=A1"));
  EXPECT_TRUE(rows.end()[-2].ends_with("| " + repeated("😀", 16'382) + "..."));
  EXPECT_TRUE(rows.back().ends_with("| " + texts.back()));
}

TEST_F(Formats, Dot) {
  write_and_compare("dot");
  EXPECT_THAT(
      read_back("full.dot"),
      AllOf(Contains("need@003 | need@3.10 | open error: disjoint 003 and 3.10 disagree on speed"),
            Contains("open warning: ring"), Contains(EndsWith("| need@LOAD-2 | 2")),
            Contains("waived note: narrow door"),
            Contains(StartsWith(R"(need@Z "1" \ data/needs.json:6 Die Tür)"))));
  for (const char* file : {"diff.dot", "saved.dot"}) {
    EXPECT_THAT(read_back(file),
                AllOf(Contains(StartsWith("need@DOOR-1 | need@DOOR-2 | new error: disjoint")),
                      Contains("resolved error: dangling_link after -> need@GONE"),
                      Not(Contains(HasSubstr("need@003")))));
  }
}

TEST_F(Formats, Markdown) {
  write_and_compare("md");
  EXPECT_THAT(read_back("full.md"),
              AllOf(Contains("Crosscheck: 6 findings, 1 waived, checked in part"),
                    Contains("narrow | note | 2 | 1 | 1 not evaluated"),
                    Contains("Waived: narrow (1 note)")));
  EXPECT_THAT(
      read_back("diff.md"),
      AllOf(Contains(StartsWith("Crosscheck: 3 new, 1 resolved; 6 findings in all, 2 waived")),
            Contains("negative | note | 0 | 0 | 0 | 0 | not checked: blocked by duplicate_id"),
            Contains("Waived: ring (1 warning)"), Not(Contains(HasSubstr("need@003")))));
  EXPECT_THAT(read_back("saved.md"), Contains("need@OLD⏎after -> need@GONE"));
}

TEST_F(Formats, MarkdownFitsIntoACommentAndSaysWhatIsCut) {
  write_findings_with(Lines(300, repeated("long ", 100)));
  shell("crosscheck run --report r.md");
  EXPECT_THAT(read_back("r.md"),
              AllOf(Contains("... and 290 more"),
                    Contains(StartsWith("Not listed: 290 findings, past the limit of --show"))));

  // The last rule by name is the most severe.
  std::string rules = read_file("rules.txt") + R"(@severity("error") rule z (a: r) { true })";
  for (int i = 0; i < 200; ++i) {
    rules += fmt::format("\nrule r{} (a: r) {{ true }}", i);
  }
  write_file("rules.txt", rules);
  shell("crosscheck run --show 0 --report r.md");
  const Lines lines = read_back("r.md");
  const auto listed = std::ranges::count_if(
      lines, [](const std::string& line) { return line.find("r@1") != std::string::npos; });
  EXPECT_GT(read_file("r.md").size(), 55'000U);
  EXPECT_THAT(lines, AllOf(Contains("Open: z (300 errors)"),
                           Contains("The table leaves out 162 more rules.")));
  EXPECT_THAT(
      lines.back(),
      StartsWith(fmt::format("Not listed: 60,{} findings, to fit into a comment", 600 - listed)));
}

TEST_F(Formats, MarkdownCountsTheRulesThatFindNoRoom) {
  std::string saved;
  for (int i = 0; i < 3000; ++i) {
    saved += fmt::format(R"({{"rule":"a{}","records":["r@A"]}})", i) + '\n';
  }
  write_file("old", "");
  write_file("new", saved);
  shell("crosscheck diff old new --format markdown -o r.md");

  const Lines lines = read_back("r.md");
  const auto listed = std::ranges::count(lines, "r@A");
  ASSERT_THAT(listed, AllOf(testing::Gt(500), testing::Lt(2000)));
  EXPECT_THAT(lines.back(), StartsWith(fmt::format("Not listed: {} findings, to fit into a comment",
                                                   ir::with_commas(3000 - listed))));
}

TEST_F(Formats, TextStaysText) {
  const Lines texts{"<script>a</script> <!-- &lt; &#65; & ]]>",
                    R"("quoted" 'too' \ \\ \" \n \l \N \G \)",
                    R"([a](1) \[b\] {0} {{1}} ![c](d) [^e] [ ] [x]: y)",
                    "@alice @a/b #1 GH-2 a/b#3 !4 ~label %5 $6$ a1b2c3d4 :smile: (@bob)",
                    "www.example.com https://example.com a@example.com www. <a@b.c>",
                    "*a* _b_ **c** ~~d~~ a_b_c | e | `f` `` g ``` h",
                    "1. item",
                    "2) item",
                    "# heading",
                    "> quote",
                    "- item",
                    "---",
                    "```",
                    "/close",
                    "=1+1"};
  Lines all = texts;
  all.push_back(std::string("\x1b[2J\x07\x7f\xc2\x9b\xef\xbf\xbe") + '\0');
  all.push_back(repeated("`", 100) + " @alice");
  all.push_back(repeated("&\"", 20'000));
  write_findings_with(all);
  ASSERT_EQ(shell(std::string("crosscheck run --show 0") + all_reports).exit_code, 0);

  for (const char* file : {"r.sarif", "r.xml", "r.csv", "r.dot", "r.md"}) {
    const Lines lines = read_back(file);
    for (const std::string& text : texts) {
      EXPECT_THAT(lines, Contains(EndsWith(text))) << file;
    }
    EXPECT_THAT(lines, Contains(EndsWith(R"(\u001b[2J\u0007\u007f\u009b\ufffe\u0000)"))) << file;
  }
}

TEST_F(Formats, NamesStayText) {
  write_file("old", "");
  write_file("new", R"({"rule":"a\\|<b>\"&\u001b","records":["r@`@c\u0007"],"detail":"[d](e)."})");
  shell(std::string("crosscheck diff old new") + all_reports);
  for (const char* file : {"r.xml", "r.csv", "r.dot", "r.md"}) {
    EXPECT_THAT(read_back(file),
                AllOf(Contains(HasSubstr(R"(a\|<b>"&\u001b)")),
                      Contains(HasSubstr(R"(r@`@c\u0007)")), Contains(HasSubstr("[d](e)"))))
        << file;
  }
  EXPECT_THAT(read_back("r.md"), Contains(EndsWith("| note | 1 | 0 | 1 | 0 | ")));
}

TEST_F(Formats, NoFindingsAreStillAReport) {
  write_file("none", "");
  ASSERT_EQ(shell(std::string("crosscheck diff none none") + all_reports).exit_code, 0);
  EXPECT_THAT(read_back("r.sarif"), IsEmpty());
  EXPECT_THAT(read_back("r.csv"), IsEmpty());
  EXPECT_THAT(read_back("r.xml"), lines_start_with("passed"));
  for (const char* file : {"r.dot", "r.md"}) {
    EXPECT_THAT(read_back(file), ElementsAre("Crosscheck: 0 new, 0 resolved; 0 findings in all"));
  }
}

TEST_F(Formats, SayThatARuleIsIncomplete) {
  write_findings_with({"A", "B", "C"});
  ASSERT_EQ(shell(std::string("crosscheck run --max-findings 2") + all_reports).exit_code, 3);
  for (const char* file : {"r.sarif", "r.xml", "r.csv", "r.dot", "r.md"}) {
    EXPECT_THAT(read_back(file),
                Contains(HasSubstr("incomplete: stopped after its first 2 findings")))
        << file;
  }
}

TEST_F(Formats, LongReportsAreWholeAndTheSameOnAnyThreads) {
  write_findings_with(Lines(2000, "Text"));
  shell(fmt::format("crosscheck run --threads 1 {0}; cat r.* >one; crosscheck run --threads 5 {0}",
                    all_reports));
  EXPECT_EQ(shell("cat r.* | cmp - one").exit_code, 0);
  for (const char* file : {"r.sarif", "r.xml", "r.csv"}) {
    EXPECT_EQ(read_back(file).size(), 2000U) << file;
  }
}

}  // namespace
}  // namespace crosscheck::tests
