// One large CSV file through the public API, on a file system in memory.

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/check.h"
#include "tests/support/fake_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::ElementsAre;

constexpr std::size_t export_rows = 30'000;

class LargeExport : public testing::Test {
 protected:
  LargeExport() {
    files->write("rules.txt", R"(
        requirement req { id string; text string; mass integer; parent req; }
        rule heavy (a: req) { a.mass > 100 }
        revrule twin (a: req, b: req) { lower(a.text) == lower(b.text) })");
    for (std::size_t i = 0; i < export_rows; ++i) {
      rows += fmt::format("R{0},\"Pump {0} shall stop, at once.\",{1},R{2}\n", i,
                          i == 20'000 ? 500 : 1, i / 2);
    }
    save();
  }

  void save() {
    files->write("export.csv", "ID,Text,Mass,Parent\n" + rows);
    files->wait(10);
  }

  void edit(std::string_view before, std::string_view after) {
    rows.replace(rows.find(before), before.size(), after);
    save();
  }

  Checker checker(const std::string& state = "") const {
    return Checker(
        {.definitions = {"rules.txt"}, .data = {"export.csv"}, .state = state, .files = files});
  }

  Workspace workspace;  // stays empty, but for a state
  std::shared_ptr<FakeFiles> files = std::make_shared<FakeFiles>();
  std::string rows;
};

TEST_F(LargeExport, AFileWhoseStampHoldsIsNotOpenedAgain) {
  Checker watching = checker();
  EXPECT_THAT(describe(watching.check()), ElementsAre("heavy req@R20000"));
  const std::size_t reads = files->reads("export.csv");
  watching.update();
  EXPECT_EQ(files->reads("export.csv"), reads);
}

TEST_F(LargeExport, AnEditParsesOnlyTheRowsAroundIt) {
  Checker watching = checker();
  EXPECT_EQ(watching.check().summary().records_parsed, export_rows);

  edit("Pump 777 shall", "PUMP 25000 shall");
  const Report& report = watching.check();
  EXPECT_THAT(describe(report), ElementsAre("heavy req@R20000", "twin req@R25000 req@R777"));
  EXPECT_GT(report.summary().records_parsed, 0);
  EXPECT_LT(report.summary().records_parsed, export_rows / 4);
  EXPECT_LT(report.summary().evaluated, 10);
}

TEST_F(LargeExport, ALineAboveARecordMovesItAndEvaluatesNothing) {
  Checker watching = checker();
  EXPECT_EQ(watching.check().find("req@R20000").value_or(RecordInfo{}).place.line, 20'002);

  edit("R5,", "\n\n\nR5,");
  const Report& report = watching.check();
  EXPECT_EQ(report.summary().evaluated, 0);
  EXPECT_EQ(report.find("req@R6").value_or(RecordInfo{}).place.line, 11);
  EXPECT_EQ(report.find("req@R20000").value_or(RecordInfo{}).place.line, 20'005);
}

TEST_F(LargeExport, AStateKeepsThePieces) {
  {
    Checker first = checker("state");
    first.update();
    first.save();
  }

  edit("R5,", "NEW,Valves shall shut.,900,R1\nR5,");
  Checker second = checker("state");
  const Report& report = second.check();
  EXPECT_THAT(describe(report), ElementsAre("heavy req@NEW", "heavy req@R20000"));
  EXPECT_LT(report.summary().records_parsed, export_rows / 4);
  EXPECT_LT(report.summary().evaluated, 10);
  EXPECT_EQ(report.find("req@R20000").value_or(RecordInfo{}).place.line, 20'003);
}

TEST_F(LargeExport, APlaceHasAStartAndAnEnd) {
  edit("R9,\"Pump 9 shall stop, at once.\",1,R4", "R9,\"Two\nlinés\",1,R4");
  Checker watching = checker();
  const Place place = watching.check().find("req@R9").value_or(RecordInfo{}).place;
  EXPECT_EQ(fmt::format("{}:{}-{}:{}", place.line, place.column, place.end_line, place.end_column),
            "11:1-12:12");

  // As programs for 0.1 may.
  const auto& [path, line, sheet] = place;
  EXPECT_EQ(fmt::format("{} {} [{}]", path, line, sheet), "export.csv 11 []");
}

}  // namespace
}  // namespace crosscheck::tests
