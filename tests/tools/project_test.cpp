// crosscheck.toml, and following a project's files under watch, --state and --since.

#include <filesystem>
#include <optional>

#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/repository.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

void write_project(const std::string& text) {
  write_file("crosscheck.toml", "definitions = 'rules.txt'\n" + text);
}

class ProjectFile : public testing::Test {
 protected:
  ProjectFile() {
    write_file("rules.txt", R"(
        requirement req { id string; text string; }
        requirement test { id string; verifies set<req>; }
        rule bad (a: req) { a.text == "bad" }
        rule idle (t: test) { size_of t.verifies == 0 })");
  }

  static std::string refusal(const std::string& text) {
    write_project(text);
    const Finished run = shell("crosscheck run");
    EXPECT_EQ(run.exit_code, 2) << text;
    return run.err;
  }

  Workspace workspace;
};

TEST_F(ProjectFile, IsFoundFromAFolderBelow) {
  write_file("specs/pumps/a.csv", "ID,Text\nA,bad\n");
  write_project("[[source]]\npath = 'specs/pumps/a.csv'\ntype = 'req'\n");
  commit_all();
  write_file("specs/pumps/a.csv", "ID,Text\nA,bad\nB,bad\n");
  const auto below = [](const std::string& command) {
    return shell("cd specs/pumps && crosscheck " + command);
  };

  EXPECT_THAT(below("run").out, HasSubstr("bad (2 findings)  ../../rules.txt:4"));
  EXPECT_THAT(below("run --since HEAD --format jsonl").out,
              AllOf(HasSubstr("req@B"), testing::Not(HasSubstr("req@A"))));

  EXPECT_EQ(below("run --shard 1/1 -o ../../only.shard").exit_code, 0);
  EXPECT_EQ(shell("crosscheck merge only.shard --format jsonl").out,
            below("run --format jsonl").out);

  EXPECT_EQ(below("accept bad A --reason Meant").exit_code, 0);
  EXPECT_THAT(shell("crosscheck run").out, HasSubstr("1 waived"));
}

TEST_F(ProjectFile, OneAboveIsLeftAloneIfTheFlagsWillDo) {
  write_project("this is not TOML");
  write_file("own/A.rmch", "RULES_MACHINE A END");
  write_file("own/B.rmch", "RULES_MACHINE B END");
  EXPECT_EQ(shell("cd own && crosscheck run --rules A.rmch --rules B.rmch").exit_code, 0);
}

TEST_F(ProjectFile, RefusesWhatItDoesNotKnowWithASuggestion) {
  write_file("a.csv", "ID,Text\nA,bad\n");
  const std::string source = "[[source]]\npath = 'a.csv'\n";
  for (const auto& [text, meant] :
       Members{{"dta = 'a.csv'", "data"},
               {"[options]\nfailon = 'note'", "fail_on"},
               {source + "seperator = ';'", "separator"},
               {source + "type = 'reqq'", "req"},
               {source + "type = 'req'\ncolumns = { txt = 'Text' }", "text"},
               {source + "type = 'req'\ncolumns = { text = 'Texts' }", "Text"}}) {
    EXPECT_THAT(refusal(text), HasSubstr("did you mean '" + meant + "'?")) << text;
  }
  EXPECT_THAT(refusal(source + "shets = []"),
              StartsWith("crosscheck.toml:4:1: error: unknown key 'shets'"));
  EXPECT_THAT(refusal(source + "format = 'cvs'"), HasSubstr("'format' must be 'json', 'csv'"));
  EXPECT_THAT(refusal("version = 2"), StartsWith("crosscheck.toml:2:11: error"));
  EXPECT_THAT(refusal(source + "header_row = 'one'"), StartsWith("crosscheck.toml:4:14: error"));
  EXPECT_THAT(refusal("[[source]]\ntype = 'req'"), HasSubstr("this source names no files"));
}

TEST_F(ProjectFile, SendsEachRowToTheFirstSourceThatTakesIt) {
  write_file("a.csv",
             "Name,Kind,Says,Also,Covers\nT1,Test,,,A\nT2,test,,,\nA,Req,,bad,\nB,Req,ok,bad,\n");
  write_project(R"(
      [[source]]
      path = "a.csv"
      type = "test"
      where = { Kind = "Test" }
      columns = { id = "Name", verifies = "Covers" }

      [[source]]
      path = "a.csv"
      type = "req"
      columns = { id = "Name", text = ["Says", "Also"] })");
  EXPECT_THAT(findings_of(), ElementsAre("bad A", "idle T2"));
}

TEST_F(ProjectFile, GlobsAndOptionsWorkFromAnotherFolder) {
  for (const auto& [path, id] : Members{{"data/a.csv", "A"},
                                        {"data/x/y/b.csv", "B"},
                                        {"data/c.tsv", "C"},
                                        {"data/~$a.csv", "D"},
                                        {"e1.csv", "E"}}) {
    write_file(path, "ID,Text\n" + id + ",bad\n");
  }
  write_project(
      "data = ['data/**/*.csv', 'e[0-9].cs?', 'none/*.csv']\n[options]\nfail_on = 'note'");

  const Finished run = shell("cd data/x && crosscheck run ../.. --format jsonl");
  EXPECT_THAT(brief(run.out), ElementsAre("bad A", "bad B", "bad E"));
  EXPECT_THAT(run.err, HasSubstr("none/*.csv: warning: no file matches this pattern"));
  EXPECT_EQ(run.exit_code, 1);
  EXPECT_EQ(shell("crosscheck run --fail-on error").exit_code, 0);
}

class Following : public ProjectFile, public testing::WithParamInterface<std::string> {
 protected:
  void start() {
    if (GetParam() == "watch") {
      process.emplace("exec crosscheck watch --format jsonl 2>/dev/null");
      next_pass();
    } else if (GetParam() == "state") {
      shell("crosscheck run --state .state");
    } else {
      commit_all();
    }
  }

  Lines next_pass() {
    std::string lines;
    for (std::string line; (line = process->read_line()).starts_with(R"({"rule")");) {
      lines += line + '\n';
    }
    return brief(lines);
  }

  /// Since the last call. One edit may take watch several passes.
  Lines changes() {
    Lines found;
    if (GetParam() == "watch") {
      for (int pass = 0; pass < 3 && found.empty(); ++pass) {
        found = next_pass();
      }
    } else if (GetParam() == "state") {
      found = findings_of("--state .state --diff");
    } else {
      found = findings_of("--since HEAD");
      commit_all();
    }
    return found;
  }

  std::optional<Background> process;
};

void write_record(const std::string& path, const std::string& text) {
  const std::string exchange = reqif(reqif_object(path, reqif_value("XHTML", "text", text)));
  if (path == "a.xlsx") {
    write_workbook(path, {{"S", xlsx_row(1, {"ID", "Text"}) + xlsx_row(2, {path, text})}});
  } else if (path == "a.reqifz") {
    write_zip(path, {{"a.reqif", exchange}});
  } else if (path == "a.reqif") {
    write_file(path, exchange);
  } else if (path == "a.csv") {
    write_file(path, "ID;Text\na.csv;" + text);
  } else {
    const std::string keyed = "{\"" + path + R"(": {"text": ")" + text + "\"}}";
    write_file(path,
               path == "needs.json" ? R"({"versions": {"": {"needs": )" + keyed + "}}}" : keyed);
  }
}

TEST_P(Following, AnEditOfEachFormat) {
  const Lines paths{"a.csv", "a.xlsx", "a.reqif", "a.reqifz", "a.yaml", "a.json", "needs.json"};
  for (const std::string& path : paths) {
    write_record(path, "good");
  }
  write_project("[[source]]\npath = ['a.*', 'needs.json']\ntype = 'req'");
  start();

  for (const std::string& path : paths) {
    write_record(path, "bad");
    EXPECT_THAT(changes(), ElementsAre("added bad " + path));
  }
}

TEST_P(Following, NewFilesRenamedItemsAndEditsOfTheProjectFile) {
  const auto source = [](const std::string& path, const std::string& column) {
    return "[[source]]\npath = '" + path + "'\ntype = 'req'\ncolumns.text = '" + column + "'\n";
  };
  const std::string items = source("items/*.yml", "text");
  write_file("data/a.csv", "ID,One,Two\nA,bad,good\n");
  write_file("items/REQ1.yml", doorstop_item("bad"));
  write_file("more/c.dat", "ID,Text\nC,bad\n");
  write_project(items + source("data/**/*.csv", "One"));
  start();

  write_file("data/new/b.csv", "ID,Two,One\nB,bad,bad\n");
  EXPECT_THAT(changes(), ElementsAre("added bad B"));
  std::filesystem::rename("items/REQ1.yml", "items/REQ2.yml");
  EXPECT_THAT(changes(), ElementsAre("removed bad REQ1", "added bad REQ2"));
  write_project(items + source("data/**/*.csv", "Two"));
  EXPECT_THAT(changes(), ElementsAre("removed bad A"));
  write_project(items + source("data/*.csv", "Two"));
  EXPECT_THAT(changes(), ElementsAre("removed bad B"));
  write_project(items + source("more/*.dat", "Text") + "format = 'csv'");
  EXPECT_THAT(changes(), ElementsAre("added bad C"));
  write_file("more/c.dat", "ID,Text\nC,good\n");
  EXPECT_THAT(changes(), ElementsAre("removed bad C"));
}

INSTANTIATE_TEST_SUITE_P(Modes, Following, testing::Values("watch", "state", "since"));

TEST_F(ProjectFile, PlacesFollowRowsAndSheetsUnderState) {
  const auto sheet = [](const char* id, int row) {
    return xlsx_row(1, {"ID", "Text"}) + xlsx_row(row, {id, "bad"});
  };
  write_project("[[source]]\npath = 'a.*'\ntype = 'req'\n[options]\nstate = 'state'");
  write_file("a.csv", "ID,Text\nC,bad\n");
  write_workbook("a.xlsx", {{"One", sheet("A", 2)}, {"Two", sheet("B", 3)}});
  EXPECT_THAT(shell("crosscheck run").out,
              AllOf(HasSubstr("a.csv:2"), HasSubstr("a.xlsx[One]:2"), HasSubstr("a.xlsx[Two]:3")));

  write_file("a.csv", "Title\n\nID,Text\nC,bad\n");
  write_workbook("a.xlsx", {{"New", sheet("B", 7)}, {"One", sheet("A", 5)}});
  EXPECT_THAT(shell("crosscheck run").out,
              AllOf(HasSubstr("a.csv:4"), HasSubstr("a.xlsx[One]:5"), HasSubstr("a.xlsx[New]:7")));
}

}  // namespace
}  // namespace crosscheck::tests
