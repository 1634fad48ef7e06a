// What `crosscheck init` guesses, as the findings of the new project show it.

#include <filesystem>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/tools/new_project.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

class Init : public NewProject {};

TEST_F(Init, HeadingsAreNeitherDuplicatesNorEmpty) {
  for (const char* text :
       {"ID,Object Heading,Object Text\nH1,General,\nH2,General,\nR1,,Stop.\nR2,,\n",
        "ID,Type,Text\nH1,Heading,General\nH2,Heading,General\nR1,Req,Stop.\nR2,Req,\n",
        "ID,Category,Text\nH1,Section,General\nH2,Section,General\nR1,,Stop.\nR2,,\n",
        "ID,isHeading,Text\nH1,true,General\nH2,true,General\nR1,false,Stop.\nR2,false,\n",
        "ID,Text\nGeneral\nR1,Stop.\n,General\n2. General\nR2,\n"}) {
    EXPECT_THAT(start("a.csv", text), ElementsAre("empty_text R2")) << text;
  }
}

TEST_F(Init, OneOddCellAnywhereInALargeFileCounts) {
  std::string text = "ID,Text,Count,Mass,Code,Parent,Rare\n";
  for (int i = 0; i < 90'000; ++i) {
    text += fmt::format("R{0},Pump {0} shall stop.,{0},{1},{2},{3},{4}\n", i,
                        i == 51'234 ? "2.5" : "2", i == 77'777 ? "n/a 7" : "7",
                        i % 9 == 1 ? fmt::format("R{}", 90'000 - i) : "", i == 33'333 ? "x" : "");
  }
  write_file("a.csv", text);
  EXPECT_THAT(shell("crosscheck init a.csv").out, HasSubstr("a.csv: 90,000 records\n"));
  EXPECT_THAT(
      read_file("model.txt"),
      AllOf(HasSubstr("count integer;"), HasSubstr("mass float;"), HasSubstr("code string;"),
            HasSubstr("parent set<req>;"), HasSubstr("rare string;")));
}

TEST_F(Init, SaysWhatItGuessedAndInfersTheModel) {
  EXPECT_THAT(start("a.csv",
                    "Export\nSummary;Custom field (Requirement ID);Description;Parent;Mass;Count;"
                    "Safe;Code;Verified by;Load\n"
                    "One;R1;Schlie\xDF"
                    "en.;;1,5;1;true;007;Test;1.234\n"
                    "Two;R2;Schlie\xDF"
                    "en.;R1, R9;2;2;false;008;Inspection;2\n"),
              ElementsAre("dangling_link R2: parent -> req@R9", "duplicate_text R1 R2"));
  EXPECT_THAT(said,
              AllOf(HasSubstr("a.csv: 2 records\n"), HasSubstr("windows-1252, a guess"),
                    HasSubstr("header    row 2\n"),
                    HasSubstr("ID        \"Custom field (Requirement ID)\"\n"),
                    HasSubstr("text      \"Description\"\n"), HasSubstr("links     \"Parent\"\n"),
                    HasSubstr("\"Load\" of a.csv is kept as text")));
  EXPECT_THAT(read_file("model.txt"),
              HasSubstr("    summary string;\n    parent set<req>;\n    mass float;\n"
                        "    count integer;\n    safe boolean;\n    code string;\n"
                        "    verified_by string;\n    load string;\n"));
}

TEST_F(Init, ReadsTinyAndBareTables) {
  EXPECT_THAT(start("a.csv", "Requirement\nIf hot, stop.\nIf hot, stop.\nIf cold, go.\n"),
              ElementsAre("duplicate_text a-1 a-2"));
  EXPECT_THAT(start("a.csv", "R1,The pump shall start.\nR2,The pump shall start.\n"),
              ElementsAre("duplicate_text R1 R2"));
  EXPECT_THAT(said, HasSubstr("header    none found"));
  EXPECT_THAT(start("a.csv", "Project,Pump,Year,2024\nTag,Says,Who\nT-1,Go on.,a\nT-2,Go on.,b\n"),
              ElementsAre("duplicate_text T-1 T-2"));
  EXPECT_THAT(start("a.csv", "ID,Text,Text\nA,Go.,x\nB,Go.,y\n"),
              ElementsAre("duplicate_text A B"));
  EXPECT_THAT(start("a.csv", "Pump,Second draft\nReq,Statement\nR1,Go.\nR2,\n"),
              ElementsAre("empty_text R2"));
  EXPECT_THAT(start("a.csv", "ID,Text\nA,a\nA,b\nA,c\n"), ElementsAre("duplicate_id A"));
  EXPECT_THAT(start("a.csv", "ID,Text\n"), ElementsAre("not started"));
  EXPECT_THAT(said, HasSubstr("there are no rows below the header"));
}

TEST_F(Init, FollowsTheLinksOfTrackers) {
  EXPECT_THAT(start("jira.csv",
                    "Summary,Issue key,Issue id,Parent id,Description\n"
                    "a,P-1,10001,10002,One.\nb,P-2,10002,10001,Two.\n"),
              ElementsAre("link_cycle P-1", "link_cycle P-2"));
  EXPECT_THAT(start("polarion.csv",
                    "ID;Description;Linked Work Items\nE-1;One.;is refined by: E-2 - Two\n"
                    "E-2;Two.;refines: E-1, refines: E-9\n"),
              ElementsAre("dangling_link E-2: linked_work_items -> req@E-9"));
}

TEST_F(Init, LinksFilesOfDifferentFormats) {
  write_file("system.reqif", reqif(reqif_object("a", reqif_value("STRING", "id", "S1") +
                                                         reqif_value("XHTML", "text", "Stop."))));
  write_file("software.tsv", "Key\tStatement\tSatisfies\nW1\tStop.\tS1\n");
  write_file("needs.json", R"({"versions": {"": {"needs": {
      "T1": {"id": "T1", "description": "Try it.", "verifies": ["W1[version==1]", "W2"]}}}}})");
  EXPECT_THAT(start("system.reqif software.tsv needs.json"),
              ElementsAre("dangling_link T1: verifies -> req@W2", "duplicate_text S1 W1"));
}

TEST_F(Init, TakesTheRequirementIdOfATestForALink) {
  write_file("a.csv", "ID,Text\nR1,Stop.\n");
  for (const std::string id : {"ID", "Test ID"}) {
    write_file("b.csv", id + ",Requirement ID,Text\nT1,R1,One.\nT2,R9,Two.\n");
    EXPECT_THAT(start("a.csv b.csv"), ElementsAre("dangling_link T2: requirement_id -> req@R9"));
  }
}

TEST_F(Init, LeavesOutSheetsThatHoldSomethingElse) {
  write_workbook(
      "a.xlsx",
      {{"Cover", xlsx_row(1, {"Author", "Ada"}) + xlsx_row(2, {"Date", "today"})},
       {"History", xlsx_row(1, {"No.", "Description"}) + xlsx_row(2, {"1", "Stop."})},
       {"System", xlsx_row(1, {"ID", "Text"}) + xlsx_row(2, {"S1", "The pump shall stop."})},
       {"Software", xlsx_row(1, {"Tag", "Says"}) + xlsx_row(2, {"W1", "The pump shall stop."})},
       {"Matrix", xlsx_row(1, {"ID", "Test"}) + xlsx_row(2, {"S1", "T1"})}});
  EXPECT_THAT(start("a.xlsx"), ElementsAre("duplicate_text S1 W1"));
  EXPECT_THAT(said, AllOf(HasSubstr("[Cover]: left out"), HasSubstr("[History]: left out"),
                          HasSubstr("[Matrix]: left out")));
}

TEST_F(Init, FindsNestedRecordsAndLinksWrittenAsMaps) {
  EXPECT_THAT(start("a.yaml", R"(
- id: 1
  title: Brakes
  children:
  - {id: 2, text: Stop., parent: 9}
  - {id: 3, title: More, children: [{id: 4, text: Stop.}]}
)"),
              ElementsAre("dangling_link 2: parent -> req@9", "duplicate_text 2 4"));
  EXPECT_THAT(
      start("a.json", R"([{"id": "A", "text": "a", "links": [{"type": "refines", "to": "A"}]}])"),
      ElementsAre("link_cycle A"));
}

TEST_F(Init, ReadsADoorstopTreeAndTheItemsAddedLater) {
  write_file("mkdocs.yml", "nav:\n- Home: index.md\n");
  write_file("reqs/.doorstop.yml", "settings:\n  prefix: REQ\n");
  write_file("reqs/REQ001.yml", doorstop_item("General", "[]", false));
  write_file("reqs/REQ002.yml", doorstop_item("General", "[]", false));
  write_file("reqs/tests/TST001.yml", doorstop_item("Try it.", "\n- REQ003: null"));
  EXPECT_THAT(start("."), ElementsAre("dangling_link TST001: links -> req@REQ003"));

  write_file("reqs/REQ003.yml", doorstop_item("Stop."));
  EXPECT_THAT(findings_of(), IsEmpty());
}

TEST_F(Init, TakesCorrectionsOfItsGuesses) {
  write_file("a.csv",
             "ID#Text\nID#Mine#Text#Other\n1#A#a#\xC8"
             "as\n2#B#b#\xC8"
             "as\n");
  EXPECT_THAT(start("a.csv --separator '#' --header-row 2 --id mine --text Other "
                    "--encoding windows-1250"),
              ElementsAre("duplicate_text A B"));
  EXPECT_THAT(shell("crosscheck run").out, HasSubstr("Čas"));
  EXPECT_THAT(start("a.csv --separator '#' --header-row 2 --id Mime"), ElementsAre("not started"));
  EXPECT_THAT(said, HasSubstr("did you mean 'Mine'?"));
}

TEST_F(Init, OverwritesNothing) {
  write_file("a.csv", "ID,Text\nA,\"open\n");
  write_file("rules.txt", "mine");
  EXPECT_EQ(shell("crosscheck init a.csv").exit_code, 2);
  EXPECT_FALSE(std::filesystem::exists("crosscheck.toml") || std::filesystem::exists("model.txt"));

  write_file("a.csv", "ID,Text\nA,\n");
  EXPECT_THAT(shell("crosscheck init a.csv").out, HasSubstr("rules-2.txt"));
  EXPECT_EQ(read_file("rules.txt"), "mine");
  EXPECT_THAT(findings_of(), ElementsAre("empty_text A"));

  write_file("b.csv", "ID,Text\nB,b\n");
  const Finished again = shell("crosscheck init b.csv");
  EXPECT_EQ(again.exit_code, 2);
  EXPECT_THAT(again.err, HasSubstr("has a project already"));
  EXPECT_THAT(read_file("crosscheck.toml"), Not(HasSubstr("b.csv")));
}

}  // namespace
}  // namespace crosscheck::tests
