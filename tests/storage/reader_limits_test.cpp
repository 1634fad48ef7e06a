// Files that are very deep or wide, or that expand: each is read, or refused with the cause.

#include <filesystem>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/machines.h"
#include "tests/support/process.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class ReaderLimits : public testing::Test {
 protected:
  ReaderLimits() {
    write_file("rules.txt", R"(requirement req { id string; text string; }
        @message("{a.id}|{a.text}|") rule show (a: req) { true })");
  }

  /// The findings, each with "ID|text|", and then the warnings.
  static std::string read(const std::string& path) {
    const Finished finished = run(path);
    EXPECT_EQ(finished.exit_code, 0) << finished.err;
    return finished.out + finished.err;
  }

  static std::string refusal(const std::string& path) {
    const Finished finished = run(path);
    EXPECT_EQ(finished.exit_code, 2) << path;
    return finished.err;
  }

  static Finished run(const std::string& path) {
    return shell("crosscheck run --format jsonl --rules rules.txt --data " + path);
  }

  /// `pattern` with each number below `count` for its "{0}".
  static std::string numbered(std::string_view pattern, int count) {
    std::string text;
    for (int i = 0; i < count; ++i) {
      text += fmt::format(fmt::runtime(pattern), i);
    }
    return text;
  }

  /// A workbook with the one record "A". `prolog` and `styles` are XML.
  static void write_sheet(const std::string& text, const std::string& prolog,
                          const std::string& styles = "") {
    write_zip(
        "a.xlsx",
        {{"xl/workbook.xml", R"(<workbook><sheets><sheet name="S" id="s"/></sheets></workbook>)"},
         {"xl/_rels/workbook.xml.rels",
          R"(<Relationships><Relationship Id="s" Type="a/worksheet" Target="SHEET.xml"/>)"
          R"(<Relationship Id="t" Type="a/styles" Target="styles.xml"/></Relationships>)"},
         {"xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>"},
         {"xl/sheet.xml", prolog + "<worksheet><sheetData>" + xlsx_row(1, {"ID", "Text"}) +
                              xlsx_row(2, {"A", text}) + "</sheetData></worksheet>"}});
  }

  static std::string reqif_with(const std::string& key, const std::string& text) {
    return reqif(reqif_object(key, reqif_value("XHTML", "text", text)));
  }

  /// What a machine makes of the formula, where `doc` is a.xml.
  static std::string in_machine(const std::string& formula) {
    return only_outcome(fmt::format(R"(CONSTANTS doc PROPERTIES doc = READ_XML("a.xml", "auto")
        OPERATIONS RULE r BODY RULE_FAIL COUNTEREXAMPLE TO_STRING({}) END END)",
                                    formula));
  }

  Workspace workspace;
};

TEST_F(ReaderLimits, NoXmlReaderExpandsOrLoadsAnEntity) {
  write_file("outside.txt", "loaded");
  std::string doctype = fmt::format(R"(<!DOCTYPE any [<!ENTITY file SYSTEM "{}"><!ENTITY e0 "x">)",
                                    std::filesystem::absolute("outside.txt").string());
  for (int i = 1; i < 40; ++i) {
    doctype += fmt::format(R"(<!ENTITY e{0} "&e{1};&e{1};">)", i, i - 1);
  }
  doctype += "]>";
  const std::string text = "&file;&e39;";

  std::string exchange = reqif_with("A", text);
  exchange.insert(exchange.find("<REQ-IF>"), doctype);
  write_file("a.reqif", exchange);
  write_zip("a.reqifz", {{"a.reqif", exchange}});
  write_sheet(text, doctype);
  for (const char* path : {"a.reqif", "a.reqifz", "a.xlsx"}) {
    EXPECT_THAT(read(path), HasSubstr("A|&file;&e39;|")) << path;
  }

  write_file("a.xml", doctype + "<a>" + text + "</a>");
  EXPECT_THAT(in_machine("doc(1)"), HasSubstr(R"("text"|->"&file;&e39;")"));
}

TEST_F(ReaderLimits, XmlMayNestToAnyDepth) {
  const std::string deep = repeated("<b>", 100'000) + repeated("</b>", 100'000);
  write_sheet("a" + deep, "");
  EXPECT_THAT(read("a.xlsx"), HasSubstr("A|a|"));
  write_file("a.xml", deep);
  EXPECT_EQ(in_machine("card(doc)"), "100000");
}

TEST_F(ReaderLimits, ForeignJsonNamesItsOwnDepth) {
  const std::string deep = repeated("[", 100'000) + repeated("]", 100'000);
  write_file("plain.json", R"([{"id": 1, "x": )" + deep + "}]");
  write_file("needs.json", R"({"versions": {"1": {"needs": {"A": {"x": )" + deep + "}}}}}");
  for (const char* path : {"plain.json", "needs.json"}) {
    EXPECT_THAT(refusal(path), HasSubstr("nests more than 200 levels"));
  }
}

TEST_F(ReaderLimits, AnArchiveMayNotExpandWithoutEnd) {
  write_zip("a.reqifz", {{"a.reqif", std::string(std::size_t{48} << 20U, ' ')}});
  EXPECT_THAT(refusal("a.reqifz"), HasSubstr("expands more than 200 times"));
}

TEST_F(ReaderLimits, MembersWhoseNamesDifferInCaseAreBothRead) {
  write_zip("a.reqifz", {{"a.reqif", reqif_with("A", "a")}, {"A.reqif", reqif_with("B", "b")}});
  EXPECT_THAT(read("a.reqifz"), AllOf(HasSubstr("A|a|"), HasSubstr("B|b|")));
}

TEST_F(ReaderLimits, WhatRecordsShareIsBounded) {
  constexpr int count = 3000;
  const std::string shared(200'000, 'x');
  write_workbook("a.xlsx", {{"S", repeated(R"(<row><c t="s"><v>0</v></c></row>)", count)}},
                 "<si><t>" + shared + "</t></si>");
  write_file("a.reqif", reqif(numbered(reqif_object("R{0}", ""), count), "",
                              R"(<ATTRIBUTE-DEFINITION-STRING IDENTIFIER="d"><DEFAULT-VALUE>)" +
                                  reqif_value("STRING", "d", shared) +
                                  "</DEFAULT-VALUE></ATTRIBUTE-DEFINITION-STRING>"));
  write_file("needs.json", R"({"versions": {"1": {"needs": {)" +
                               numbered(R"("R{0}": {{}}, )", count) +
                               R"("A": {}}, "needs_schema": {"properties": {"d": {"default": ")" +
                               shared + R"("}}}}}})");
  for (const char* path : {"a.xlsx", "a.reqif", "needs.json"}) {
    EXPECT_THAT(refusal(path), HasSubstr("with the values that its records share"));
  }
}

TEST_F(ReaderLimits, AnEndlessNumberFormatIsTheGeneralOne) {
  const auto styles = [](const std::string& prefix) {
    return fmt::format(R"(<numFmts><numFmt numFmtId="164" formatCode='"{}"00'/></numFmts>)"
                       R"(<cellXfs><xf numFmtId="164"/></cellXfs>)",
                       prefix);
  };
  write_sheet("<c><v>7</v></c>", "", styles("R-"));
  EXPECT_THAT(read("a.xlsx"), HasSubstr("A|R-07|"));
  write_sheet("<c><v>7</v></c>", "", styles(std::string(2000, 'x')));
  EXPECT_THAT(read("a.xlsx"), HasSubstr("A|7|"));
}

TEST_F(ReaderLimits, FarCellsCostNothing) {
  const std::string rows = xlsx_row(1, {"ID", "Text"}) +
                           xlsx_row(2'000'000'000, {"A", "a", R"(<c r="XFD9"><v>1</v></c>)"});
  write_workbook("a.xlsx", {{"S", rows}});
  EXPECT_THAT(read("a.xlsx"), AllOf(HasSubstr("A|a|"), HasSubstr("'column 16384'")));
}

TEST_F(ReaderLimits, ARowHasALimitOfCells) {
  write_file("a.csv", "ID,Text" + repeated(",Tag", 100'000) + "\nA,a\n");
  EXPECT_THAT(refusal("a.csv"), HasSubstr("a.csv:1: error: this row has more than 100,000 cells"));
}

TEST_F(ReaderLimits, OnlyTheFirstUnknownFieldsAreNamed) {
  const std::string keys = numbered(R"(, "k{0}": 1)", 1000);
  write_file("own.json", R"({"#": "A", "*": "req")" + keys + '}');
  write_file("plain.json", R"({"id": 1)" + keys + '}');
  write_file("merged.yaml", "- id: A\n  <<: {text: a" + keys + "}\n");
  for (const char* path : {"own.json", "plain.json", "merged.yaml"}) {
    EXPECT_THAT(read(path), AllOf(HasSubstr("no field 'k199'"), Not(HasSubstr("no field 'k200'")),
                                  HasSubstr("further warnings about the data are not shown")));
  }
}

}  // namespace
}  // namespace crosscheck::tests
