// The data of the HTML report, read back by simdjson. tests/browser/ tests the page itself.

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <simdjson.h>

#include "tests/support/process.h"
#include "tests/support/workspace.h"
#include "tools/report/html/excerpt.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class HtmlData : public testing::Test {
 protected:
  /// The text of the page's data element, up to where a browser would end it.
  static std::string data_of(const std::string& page) {
    const std::string start = R"(<script type="application/json" id="data">)";
    const std::size_t begin = page.find(start) + start.size();
    return page.substr(begin, page.find("</script", begin) - begin);
  }

  static std::string run(const std::string& options = "") {
    return shell("crosscheck run --rules rules.txt --data a.json --format html " + options).out;
  }

  simdjson::dom::element parse(const std::string& page) {
    return parser_.parse(data_of(page)).value();
  }

  static std::string json_at(simdjson::dom::element data, std::string_view pointer) {
    return simdjson::minify(data.at_pointer(pointer).value());
  }

 private:
  Workspace workspace_;
  simdjson::dom::parser parser_;
};

TEST_F(HtmlData, IsAsExpectedForARunAndADiff) {
  write_file("rules.txt", R"(requirement r { n integer; up r; }
/// Too much.
@severity("error") @id("X-1") @classification("size") @tags("t") @message("{a} has {a.n}")
rule high (a: r) { 60 / a.n < 10 }
@depends_on(high) rule later (a: r) { true })");
  write_file("a.json", R"({"#": "A", ":": "One.", "n": 7, "up": "B"}
{"#": "B", ":": "Two.", "n": 0}
{"#": "C", ":": "Two.", "n": 9}
{"#": "D", "n": 8})");
  shell("crosscheck accept high C --reason Agreed --rules rules.txt --data a.json");

  const std::string page = run("--state state");
  EXPECT_EQ(
      data_of(page),
      R"json({"summary":{"requirements":4,"files":1,"maxLength":4,"lapsedWaivers":0,"unusedWaivers":0,"hasDiff":false,"lacksNearLinks":false,"lacksDistantLinks":false},
"rules":[
{"name":"high","severity":"error","place":"rules.txt:4","description":"Too much.","id":"X-1","classification":"size","tags":["t"],"dependsOn":[],"blockedBy":[],"errors":1,"isComplete":true,"definition":"rule high (a: r) { 60 / a.n \u003c 10 }"},
{"name":"later","severity":"note","place":"rules.txt:5","description":"","id":"","classification":"","tags":[],"dependsOn":["high"],"blockedBy":["high"],"errors":0,"isComplete":true,"definition":"rule later (a: r) { true }"}],
"groups":[
{"rule":"high","state":"open","severity":"error","total":3,"findings":[
[[0],7,[0,2,4]],
[[1],12,[1,8,9,10],{"error":"division by zero at rules.txt:4:23"}],
[[2],13,[0,4,2]]]},
{"rule":"high","state":"waived","severity":"error","total":1,"findings":[
[[3],16,[0,14,15],{"reason":"Agreed"}]]}],
"outlines":[
[[0,0,true],[1,1,null],[2,3,null]],
[[0,0,null],[1,1,null],[2,3,null]]],
"records":[
["r@A",5,6,1],
["r@B",11,6,2],
["r@D",12,6,4],
["r@C",11,6,3]],
"links":[
[0,17,1]],
"strings":[
"60 / a.n \u003c 10",
"60 / a.n",
"8",
"a.n",
"7",
"One.",
"a.json",
"A has 7",
"error: division by zero at rules.txt:4:23",
"error: division by zero",
"0",
"Two.",
"",
"D has 8",
"6",
"9",
"C has 9",
"up"]})json");
  EXPECT_EQ(parse(page)["groups"].get_array().size(), 2U);

  write_file("a.json", R"({"#": "A", ":": "One.", "n": 1, "up": "B"}
{"#": "B", ":": "Two.", "n": 0}
{"#": "C", ":": "Two.", "n": 9}
{"#": "E", "n": 8})");
  const simdjson::dom::element data = parse(run("--state state --diff"));
  EXPECT_EQ(json_at(data, "/summary/hasDiff"), "true");
  EXPECT_EQ(
      json_at(data, "/groups/0"),
      R"json({"rule":"high","state":"new","severity":"error","total":1,"findings":[[[0],7,[0,2,4],{"edits":["r@E was added"]}]]})json");
  EXPECT_EQ(
      json_at(data, "/groups/1"),
      R"json({"rule":"high","state":"unchanged","severity":"error","total":1,"findings":[[[1],5,[1,8,9,10],{"error":"division by zero at rules.txt:4:23"}]]})json");
  EXPECT_EQ(
      json_at(data, "/groups/2"),
      R"json({"rule":"high","state":"resolved","severity":"error","total":2,"findings":[[[2],5,null,{"edits":[{"record":"r@A","field":"n","before":"7","after":"1"}]}],[[3],5,null,{"edits":["r@D was removed"]}]]})json");
  EXPECT_EQ(
      json_at(data, "/groups/3"),
      R"json({"rule":"high","state":"waived","severity":"error","total":1,"findings":[[[4],15,[0,13,14],{"reason":"Agreed"}]]})json");
  EXPECT_EQ(
      json_at(data, "/records"),
      R"json([["r@E",5,6,4],["r@B",11,6,2],["r@A",12,6,1],["r@D",5,5,0],["r@C",11,6,3]])json");
}

TEST_F(HtmlData, HoldsAnyTextWithoutMarkup) {
  write_file("rules.txt", "requirement r { n integer; } rule all (a: r) { true }");
  write_file("a.json", R"({"#": "</script>", ":": "<!--<script>\u0000\u001b\"\\{{script}}é"})" +
                           fmt::format(R"({{"#": "long", ":": "{}"}})", repeated("é", 20'000)));
  const std::string page = run();
  EXPECT_THAT(data_of(page), Not(HasSubstr("<")));

  const simdjson::dom::element data = parse(page);
  const auto sentence = [&](std::size_t record) {
    return std::string_view(data["strings"].at(std::uint64_t(data["records"].at(record).at(1))));
  };
  EXPECT_EQ(std::string_view(data["records"].at(0).at(0)), "r@</script>");
  EXPECT_EQ(sentence(0), std::string("<!--<script>") + '\0' + "\x1b\"\\{{script}}é");
  EXPECT_EQ(sentence(1), repeated("é", 10'000) + "...");
}

TEST_F(HtmlData, IsTheSameOnAnyThreadsAndKeepsTheLinksOfFindings) {
  write_file("rules.txt", R"(requirement r { id string; n integer; up r; }
@message("{a.n}") rule low (a: r) { a.n < 600 })");
  std::string records;
  for (int n = 0; n < 21'000; ++n) {
    records += fmt::format(R"({{"#": "{0}", "n": {0}, "up": "{1}"}})", n, (n + 1) % 21'000);
  }
  write_file("a.json", records);

  const std::string page = run("--threads 1");
  EXPECT_TRUE(page == run("--threads 5"));
  const simdjson::dom::element data = parse(page);
  EXPECT_EQ(data["links"].get_array().size(), 601U);
  EXPECT_EQ(json_at(data, "/summary/lacksNearLinks"), "false");
  EXPECT_EQ(json_at(data, "/summary/lacksDistantLinks"), "true");
}

TEST(HtmlExcerpt, SharesItsRoomAmongRulesAndStates) {
  FindingSet before;
  FindingSet after;
  for (int n = 100; n < 200; ++n) {
    const std::string record = fmt::format("r@{}", n);
    Finding finding;
    finding.records = {record};
    after.add("flood", Severity::note, finding);
    after.add("new_flood", Severity::note, finding);
    if (n != 101 && n != 199) {
      before.add("flood", Severity::note, finding);
    } else {
      before.add("gone", Severity::note, finding);
    }
  }
  before.finish();
  after.finish();

  const Diff diff = diff_between(before, after);
  std::vector<std::string> groups;
  for (const tools::FindingGroup& group : tools::choose_findings({after, &diff}, 10)) {
    groups.push_back(
        fmt::format("{} {}: {}", group.summary().name, group.total, fmt::join(group.chosen, " ")));
  }
  EXPECT_THAT(groups, ElementsAre("flood 2: 0 1", "new_flood 100: 0 1 2", "flood 98: 0 2 3",
                                  "gone 2: 0 1"));
}

TEST(HtmlExcerpt, KeepsTheFirstLinksWhateverTheirOrder) {
  struct Star final : Report {
    const Summary& summary() const override { return totals; }
    void read(std::size_t /*rule*/, std::size_t /*index*/, Finding& /*finding*/) const override {}
    std::optional<RecordInfo> find(std::string_view /*record*/) const override { return {}; }

    void for_each_link(const LinkVisitor& visit) const override {
      for (const std::string& record : records) {
        visit(record, "up", "hub");
        visit(record, "up", "hub");
      }
    }

    Summary totals;
    std::vector<std::string> records;
  } star;
  for (int n = 310'000; n >= 100'000; --n) {
    star.records.push_back(std::to_string(n));
  }

  const tools::ChosenLinks links =
      tools::choose_links(star, [](std::string_view record) { return record == "hub"; });
  EXPECT_TRUE(links.lacks_near);
  ASSERT_EQ(links.near.size(), 200'000U);
  EXPECT_EQ(links.near.front().from, "100000");
  EXPECT_EQ(links.near.back().from, "299999");
}

}  // namespace
}  // namespace crosscheck::tests
