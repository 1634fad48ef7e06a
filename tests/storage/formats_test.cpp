// What each format's reader gives a model: values, places and refusals.

#include <sstream>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/process.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::StartsWith;

class Readers : public testing::Test {
 protected:
  Readers() { declare("parent list<req>;", R"({join(map p in a.parent (p.id), "+")})"); }

  /// Each record is then shown as "ID|text|" and `shown`.
  static void declare(const std::string& fields, const std::string& shown) {
    std::string escaped;
    for (const char character : shown) {
      escaped.append(character == '"' ? 1 : 0, '\\').push_back(character);
    }
    write_file("rules.txt", fmt::format(R"(requirement req {{ id string; text string; {} }}
        @message("{{a.id}}|{{a.text}}|{}") rule show (a: req) {{ true }})",
                                        fields, escaped));
  }

  /// In the order of their IDs, after any dangling links.
  Lines records(const std::string& path, const std::string& settings = "") {
    write_file(
        "crosscheck.toml",
        fmt::format("definitions = 'rules.txt'\n[[source]]\npath = '{}'\n{}", path, settings));
    last = shell("crosscheck run --format jsonl" +
                 (settings.empty() ? " --rules rules.txt --data " + path : ""));
    Lines found;
    std::istringstream lines(last.out);
    for (std::string line; std::getline(lines, line);) {
      const std::string key = line.find("dangling") == std::string::npos ? "message" : "detail";
      const std::size_t begin = line.find('"' + key + "\":\"") + key.size() + 4;
      found.push_back(line.substr(begin, line.find(key == "detail" ? "\"" : "\"}", begin) - begin));
    }
    return last.exit_code <= 1 ? found : Lines{last.err};
  }

  Lines read(const std::string& path, const std::string& bytes, const std::string& settings = "") {
    write_file(path, bytes);
    return records(path, settings);
  }

  std::string refusal(const std::string& path, const std::string& bytes,
                      const std::string& settings = "") {
    read(path, bytes, settings);
    EXPECT_EQ(last.exit_code, 2) << bytes;
    return last.err;
  }

  static std::string report(const std::string& path) {
    return shell("crosscheck run --rules rules.txt --data " + path).out;
  }

  Workspace workspace;
  Finished last;
};

TEST_F(Readers, OrdinaryTablesEqualTheCleanOne) {
  for (const std::string& bytes :
       Lines{"ID,Text,Parent\n003,Größe,\n3.10,\"If x, y; z\",003\n",
             "ID;Text;Parent\r\n003;Größe;\r3.10;\"If x, y; z\";003",
             "ID\tText\tParent\n003\tGröße\n3.10\tIf x, y; z\t003\n",
             "ID|Text|Parent\n003|Größe|-\n3.10|If x, y; z|003\n",
             "ID:Text:Parent\n003:Größe:n/a\n3.10:If x, y; z:003\n",
             "sep=~\nID~Text~Parent\n=\"003\"~Größe~\n3.10~If x, y; z~003\n\x1a",
             "\xEF\xBB\xBF id , TEXT ,parent\n 003 , Größe \n\n,,\n3.10, \"If x, y; z\" ,003\n",
             "Brakes, draft 2\nType,SRS\n\nID,Text,Parent\n003,Größe\nID,Text,Parent\n"
             "3.10,\"If x, y; z\",003\n",
             "ID,Text,Parent\n1. General\n003,Größe\nLights,,\n,Note\n3.10,\"If x, y; "
             "z\",003\nTotal\n",
             "Parent,Description,Custom field (Requirement ID)\n,Größe,003\n003,\"If x, y; "
             "z\",3.10\n",
             "ID,Text,Parent\n003,Gr\xF6\xDF"
             "e\n3.10,\"If x, y; z\",003\n",
             utf16(u"\uFEFFID\tText\tParent\r\n003\tGröße\r\n3.10\tIf x, y; z\t003\r\n", false),
             utf16(u"ID\tText\tParent\n003\tGröße\n3.10\tIf x, y; z\t003\n", true)}) {
    EXPECT_THAT(read("a.csv", bytes), ElementsAre("003|Größe|", "3.10|If x, y; z|003")) << bytes;
  }
}

TEST_F(Readers, QuotedCellsSpanLinesAndKeepPlacesRight) {
  EXPECT_THAT(read("a.csv", "ID,Text\nA,\"one\r\n\"\"two\"\"\"\n\nB,\"Go\" is shown\n"),
              ElementsAre(R"(A|one\u000a\"two\"|)", R"(B|\"Go\" is shown|)"));
  EXPECT_THAT(report("a.csv"), AllOf(HasSubstr("a.csv:2"), HasSubstr("a.csv:5")));
}

TEST_F(Readers, ACodePageIsGuessedAloudOrNamed) {
  EXPECT_THAT(read("a.csv", "ID;Text\nA;\xCD\xE0\xF1\xEE\xF1\n"), ElementsAre("A|Насос|"));
  EXPECT_THAT(last.err, AllOf(HasSubstr("windows-1251"), HasSubstr("'encoding'")));
  EXPECT_THAT(read("a.csv", "ID;Text\nA;\x83\x7C\x83\x93\x83\x76\x82\xCD\x82\xB7\x82\xE9\n"),
              ElementsAre("A|ポンプはする|"));
  EXPECT_THAT(read("a.csv", "ID;Text\nA;chu\x9D\n"), ElementsAre("A|chuť|"));
  EXPECT_THAT(read("a.csv",
                   "ID;Text\nA;\xC8"
                   "as\n",
                   "encoding = 'windows-1250'"),
              ElementsAre("A|Čas|"));
  EXPECT_EQ(last.err, "");
}

TEST_F(Readers, ACellHoldsSeveralLinks) {
  for (const char* cell : {"R-1, R-2", "R-1;R-2", "R-1\nR-2", "R-1 R-2", "R-1 and R-2", "R-1/R-2",
                           "['R-1', 'R-2']", "refines: R-1 - Start, then stop, has parent: R-2"}) {
    const Lines found =
        read("a.csv", fmt::format("ID,Text,Parent\nA,a,\"{}\"\nR-1,b\nR-2,c\n", cell));
    EXPECT_THAT(found, ElementsAre("A|a|R-1+R-2", "R-1|b|", "R-2|c|")) << cell;
  }
  EXPECT_THAT(read("a.csv", "ID,Text,Parent\nR 1,a,\"R 2, R 9\"\nR 2,b\n"),
              ElementsAre("parent -> req@R 9", "R 1|a|R 2", "R 2|b|"));
  EXPECT_THAT(read("a.csv", "ID,Text,Parent,Parent\nA,a,B,GONE\nB,b\n"),
              ElementsAre("parent -> req@GONE", "A|a|B", "B|b|"));
}

TEST_F(Readers, NumbersHaveTheirColumnsDecimalMark) {
  declare("mass float;", "{a.mass}");
  EXPECT_THAT(read("a.csv", "ID;Mass\nA;1,234\nB;1.200,5\nC;-0,25\n"),
              ElementsAre("A||1.234", "B||1200.5", "C||-0.25"));
  EXPECT_THAT(refusal("a.csv", "ID;Mass\nA;1,234\n"),
              AllOf(StartsWith("a.csv:2:3: error: '1,234'"), HasSubstr("decimal = ")));
  EXPECT_THAT(records("a.csv", "decimal = '.'"), ElementsAre("A||1234"));
  EXPECT_THAT(refusal("a.csv", "ID;Mass\nA;heavy\n"),
              StartsWith("a.csv:2:3: error: 'mass' has type float, but this is 'heavy'"));
}

TEST_F(Readers, AmbiguousTablesNameTheCauseAndTheSetting) {
  EXPECT_THAT(
      refusal("a.csv", "ID,Text\nA,If hot, stop.\n"),
      AllOf(StartsWith("a.csv:2:10: error: this row has 3 cells"), HasSubstr("'separator'")));
  EXPECT_THAT(refusal("a.csv", "ID,Text\nA,\"open\nB,b\n"),
              StartsWith("a.csv:2:3: error: the quote that opens this cell is never closed"));
  EXPECT_THAT(refusal("a.csv", "\"ID,Text\nA,a\n"), StartsWith("a.csv:1:1: error: the quote"));
  EXPECT_THAT(refusal("a.csv", "a,b;c\nd,e;f\n"), HasSubstr("by ',' or by ';'"));
  EXPECT_THAT(refusal("a.csv", "Foo,Text\nA,a\n"), HasSubstr("no column holds the IDs"));
  EXPECT_THAT(read("a.csv", "ID,Text\nX,x\nFoo,Bar\nA,a\n",
                   "header_row = 3\ncolumns = { id = 'foo', text = 'BAR' }"),
              ElementsAre("A|a|"));
}

TEST_F(Readers, WorkbooksGiveStringsNumbersAndDates) {
  declare("parent req; mass float; due string; safe boolean;",
          "{a.parent.id}|{a.mass}|{a.due}|{a.safe}");
  const auto number = [](const char* value, int style) {
    return fmt::format(R"(<c s="{}"><v>{}</v></c>)", style, value);
  };
  write_workbook(
      "a.xlsx",
      {{"Cover", xlsx_row(1, {"Author", "Ada"}) + xlsx_row(2, {"Date", "today"})},
       {"One", xlsx_row(1, {"Brakes"}) +
                   xlsx_row(3, {"ID", "Text", "Parent", "Mass", "Due", "Safe"}) +
                   xlsx_row(4, {number("3", 3), R"(<c t="s"><v>0</v></c>)",
                                R"(<c r="D4"><v>0.30000000000000004</v></c>)", number("45293", 1),
                                R"(<c t="b"><v>1</v></c>)"}) +
                   xlsx_row(9, {number("3.1", 4), R"(<c t="str"><f>x</f><v>a_x000D_b</v></c>)",
                                number("3", 0), "1,5", number("0.5", 2)})},
       {"Two", xlsx_row(1, {"Text", "ID"}) + xlsx_row(2, {"last", number("7.0", 0)})},
       {"Hidden", xlsx_row(1, {"ID", "Text"}) + xlsx_row(2, {"H", "unseen"})}},
      "<si><r><t>The </t></r><r><t>pump</t></r><rPh><t>guide</t></rPh></si>");

  EXPECT_THAT(records("a.xlsx"),
              ElementsAre("003|The pump||0.3|2024-01-02|true",
                          R"(3.10|a\u000ab|003|1.5|12:00:00|false)", "7|last||0||false"));
  EXPECT_THAT(last.err, HasSubstr("the sheet 'Cover' is not read"));
  EXPECT_THAT(report("a.xlsx"), AllOf(HasSubstr("a.xlsx[One]:9"), HasSubstr("a.xlsx[Two]:2")));
  EXPECT_THAT(records("a.xlsx", "sheets = ['hidden']"), ElementsAre("H|unseen||0||false"));
  EXPECT_THAT(records("a.xlsx", "sheets = ['Twa']"), ElementsAre(HasSubstr("did you mean 'Two'?")));
}

TEST_F(Readers, ACycleInAWorkbookIsPlacedInItsSheet) {
  write_file("rules.txt", "requirement req { text string; parent req; }");
  write_workbook("a.xlsx",
                 {{"S", xlsx_row(1, {"ID", "Text", "Parent"}) + xlsx_row(2, {"A", "a", "A"})}});
  EXPECT_THAT(records("a.xlsx"),
              ElementsAre(HasSubstr("a.xlsx[S]:2: error: these records link in a cycle")));
}

TEST_F(Readers, ReqifGivesEveryDatatypeAndItsDefaults) {
  declare("n integer; x float; safe boolean; due string; status string; tags list<string>;",
          R"({a.n}|{a.x}|{a.safe}|{a.due}|{a.status}|{join(a.tags, "+")})");
  const auto choice = [](const char* id) {
    return fmt::format("<ENUM-VALUE-REF>{}</ENUM-VALUE-REF>", id);
  };
  std::string attributes;
  for (const auto& [type, name] : Members{{"INTEGER", "n"},
                                          {"REAL", "x"},
                                          {"BOOLEAN", "safe"},
                                          {"DATE", "due"},
                                          {"ENUMERATION", "tags"}}) {
    attributes += fmt::format(R"(<ATTRIBUTE-DEFINITION-{} IDENTIFIER="{}" LONG-NAME="{}"/>)", type,
                              name, name);
  }
  attributes += R"(<ATTRIBUTE-DEFINITION-ENUMERATION IDENTIFIER="s" LONG-NAME="Status">)"
                "<DEFAULT-VALUE>" +
                reqif_value("ENUMERATION", "s", choice("e1")) +
                "</DEFAULT-VALUE></ATTRIBUTE-DEFINITION-ENUMERATION>";
  const std::string values =
      reqif_value("XHTML", "text",
                  "<xhtml:p>The  <xhtml:b>pu</xhtml:b>mp &amp;</xhtml:p><xhtml:p>valve</xhtml:p>") +
      reqif_value("INTEGER", "n", "-7") + reqif_value("REAL", "x", "1.250") +
      reqif_value("BOOLEAN", "safe", "1") + reqif_value("DATE", "due", "2024-01-02T03:04:05Z") +
      reqif_value("ENUMERATION", "s", choice("e2")) +
      reqif_value("ENUMERATION", "tags", choice("e1") + choice("e2"));

  EXPECT_THAT(
      read("a.reqif", reqif(reqif_object("A", values) + reqif_object("B", ""), "", attributes,
                            R"(<DATATYPE-DEFINITION-ENUMERATION IDENTIFIER="e"><SPECIFIED-VALUES>)"
                            R"(<ENUM-VALUE IDENTIFIER="e1" LONG-NAME="Open"/>)"
                            R"(<ENUM-VALUE IDENTIFIER="e2" LONG-NAME="Done"/>)"
                            "</SPECIFIED-VALUES></DATATYPE-DEFINITION-ENUMERATION>")),
      ElementsAre(R"(A|The pump &\u000avalve|-7|1.25|true|2024-01-02T03:04:05Z|Done|Open+Done)",
                  "B||0|0|false||Open|"));
  EXPECT_THAT(report("a.reqif"), AllOf(HasSubstr("a.reqif:8"), HasSubstr("a.reqif:9")));
}

TEST_F(Readers, ReqifGivesRelationsAndTheOutlineWithAnyPrefixOrInAnArchive) {
  declare("parent req; relation req; outline_parent req; outline_level integer;",
          "{a.parent.id}|{a.relation.id}|{a.outline_parent.id}|{a.outline_level}");
  const auto level = [](const char* key, const std::string& inside) {
    return fmt::format(
        "<CHILDREN><SPEC-HIERARCHY><OBJECT><SPEC-OBJECT-REF>{}</SPEC-OBJECT-REF></OBJECT>{}"
        "</SPEC-HIERARCHY></CHILDREN>",
        key, inside);
  };
  const std::string plain =
      reqif(reqif_object("a", reqif_value("STRING", "id", "R1")) +
                reqif_object("b", reqif_value("STRING", "id", "R2")),
            "<SPEC-RELATIONS>" + reqif_relation("a", "b") + reqif_relation("b", "a", "undefined") +
                reqif_relation("b", "gone") + "</SPEC-RELATIONS><SPECIFICATIONS><SPECIFICATION>" +
                level("a", level("absent", level("b", ""))) + "</SPECIFICATION></SPECIFICATIONS>");
  std::string prefixed;
  for (std::size_t i = 0; i < plain.size(); ++i) {
    const bool starts_name = i > 1 && plain[i] != '/' &&
                             (plain[i - 1] == '<' || plain[i - 1] == '/') &&
                             (plain[i - 1] == '<' || plain[i - 2] == '<');
    prefixed.append(starts_name ? "r:" : "").push_back(plain[i]);
  }
  write_file("plain.reqif", plain);
  write_file("prefixed.reqif", prefixed);
  write_zip("a.reqifz", {{"picture.xml", "<svg/>"}, {"in/a.reqif", plain}});

  for (const char* path : {"plain.reqif", "prefixed.reqif", "a.reqifz"}) {
    EXPECT_THAT(records(path, "columns = { id = 'ReqIF.ForeignID' }"),
                ElementsAre("parent -> req@gone", "R1||R2|||1", "R2|||R1|R1|3"));
    EXPECT_THAT(last.err, HasSubstr("the outline names the absent object 'absent'"));
  }
}

TEST_F(Readers, NeedsGetTheirDefaultsAndNoBackLinks) {
  declare("status string; links list<req>; links_back list<req>;",
          R"({a.status}|{join(map p in a.links (p.id), "+")}|{size_of a.links_back})");
  const std::string needs = R"("needs": {
      "A": {"id": "A", "content": "a", "links": ["B[version==1]", "A.part"], "status": "done"},
      "B": {"id": "B", "content": "b", "links_back": ["A"]}})";
  const std::string schema = R"("needs_schema": {"properties": {
      "status": {"default": "open", "field_type": "core"},
      "links": {"default": [], "field_type": "links"},
      "links_back": {"default": [], "field_type": "backlinks"}}})";

  EXPECT_THAT(
      read("needs.json", fmt::format(R"({{"current_version": "", "versions": {{"": {{{}, {}}}}}}})",
                                     needs, schema)),
      ElementsAre("A|a|done|B+A|0", "B|b|open||0"));
  EXPECT_THAT(report("needs.json"), HasSubstr("needs.json:3"));
  EXPECT_THAT(
      refusal("needs.json",
              fmt::format(R"({{"versions": {{"1": {{"needs": {{}}}}, "2": {{{}}}}}}})", needs)),
      HasSubstr("set 'needs_version' in the file's source to '1' or '2'"));
  EXPECT_THAT(records("needs.json", "needs_version = '2'"),
              ElementsAre("A|a|done|B+A|0", "B|b|||0"));
}

TEST_F(Readers, TreesHoldTheirRecordsInAnyUsualLayout) {
  const std::string first = "{id: 003, text: a}";
  const std::string second = "{id: 3.10, text: b, parent: [003]}";
  for (const std::string& text :
       Lines{fmt::format("- {}\n- {}\n", first, second),
             fmt::format("---\n{}\n---\n{}\n---\n", first, second),
             fmt::format("id: SPEC\ntext: About\nrequirements: [{}, {}]\n", first, second),
             fmt::format("id: SPEC\nentries: [{}, {}]\n", first, second),
             fmt::format("data: {{count: 2, rows: [{}, {}]}}\n", first, second),
             fmt::format("- {{title: One, list: [{}]}}\n- {{title: Two, list: [{}]}}\n", first,
                         second),
             "version: 1\n003: {text: a}\n3.10: {text: b, parent: 003}\n",
             "meta: {author: Ada}\nall: {003: {text: a}, 3.10: {text: b, parent: 003}}\n",
             "- &first {id: 003, text: a}\n- {<<: *first, id: 3.10, text: b, parent: '003'}\n"}) {
    EXPECT_THAT(read("a.yaml", text), ElementsAre("003|a|", "3.10|b|003")) << text;
  }
  for (const char* text :
       {R"([{"id": 1, "text": "a"}, {"id": 3.10, "text": "b", "parent": 1}])",
        R"({"id": "1", "text": "a"} {"id": "3.10", "text": "b", "parent": ["1"]})",
        R"({"all": [{"id": "1", "text": " a "}, {"id": "3.10", "text": "b", "parent": "1"}]})"}) {
    EXPECT_THAT(read("a.json", text), ElementsAre("1|a|", "3.10|b|1")) << text;
  }
  EXPECT_THAT(read("a.yaml", "R-1: The pump shall start.\nR-2:\n"),
              ElementsAre("R-1|The pump shall start.|", "R-2||"));
}

TEST_F(Readers, DoorstopItemsAreNamedByTheirFiles) {
  declare("level string; links list<req>;", R"({a.level}|{join(map p in a.links (p.id), "+")})");
  write_file("data/.doorstop.yml", "settings:\n  prefix: REQ\n");
  write_file("data/REQ001.yml", doorstop_item("a"));
  write_file("data/REQ002.yml", "text: b\n");
  write_file("data/tests/TST001.yml", doorstop_item("c", "\n- REQ001: c2Vlbg==\n- REQ002"));
  EXPECT_THAT(records("data --data data/.doorstop.yml"),
              ElementsAre("REQ001|a|1.10|", "REQ002|b||", "TST001|c|1.10|REQ001+REQ002"));
}

TEST_F(Readers, DamagedFilesAreRefusedWithTheirPlace) {
  write_workbook("whole.xlsx", {{"S", xlsx_row(1, {"ID", "Text"}) + xlsx_row(2, {"A", "a"})}});
  write_zip("whole.reqifz", {{"a.reqif", reqif(reqif_object("A", ""))}});
  for (const auto& [path, bytes] : Members{{"a.xlsx", read_file("whole.xlsx")},
                                           {"a.reqifz", read_file("whole.reqifz")},
                                           {"a.reqif", reqif(reqif_object("A", ""))},
                                           {"a.yaml", "[{id: A, text: a}, {id: B, text: b}]"},
                                           {"a.json", R"([{"id": 1, "text": "a"}, {"id": 2}])"}}) {
    for (const std::size_t kept : {bytes.size() / 3, bytes.size() - 4}) {
      EXPECT_THAT(refusal(path, bytes.substr(0, kept)), StartsWith(path + ':'));
    }
  }

  EXPECT_THAT(refusal("a.xlsx", "\xD0\xCF\x11\xE0"), HasSubstr("old format, or has a password"));
  EXPECT_THAT(refusal("a.csv", read_file("whole.xlsx")), HasSubstr("rename it to end in .xlsx"));
  EXPECT_THAT(refusal("a.csv", "ID,Text\nA,Größe \xFF\n"), StartsWith("a.csv:2:9: error"));
  EXPECT_THAT(refusal("a.yaml", "- id: A\n  id: B\n"),
              StartsWith("a.yaml:2:3: error: the key 'id' is given twice"));
  EXPECT_THAT(refusal("a.yaml", "- id: A\n- text: b\n"),
              StartsWith("a.yaml:2:3: error: this record has no ID"));
}

TEST_F(Readers, DepthAndExpansionAreBounded) {
  EXPECT_THAT(refusal("a.yaml", repeated("[", 10'000)), HasSubstr("more than 200 levels"));
  EXPECT_THAT(refusal("a.json", repeated("[", 300) + repeated("]", 300), "format = 'json'"),
              HasSubstr("more than 200 levels"));

  std::string aliases = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 40; ++i) {
    aliases += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  }
  EXPECT_THAT(refusal("a.yaml", aliases), HasSubstr("with its aliases expanded"));

  const std::string deep = repeated("<b>", 50'000) + "a" + repeated("</b>", 50'000);
  EXPECT_THAT(read("a.reqif", reqif(reqif_object("A", reqif_value("XHTML", "text", deep)))),
              ElementsAre("A|a|"));
}

}  // namespace
}  // namespace crosscheck::tests
