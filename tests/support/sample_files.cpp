#include "tests/support/sample_files.h"

#include <sstream>
#include <stdexcept>

#include <fmt/core.h>
#include <zip.h>

#include "tests/support/process.h"

namespace crosscheck::tests {
namespace {

std::string between(const std::string& line, const std::string& before, char after) {
  const std::size_t at = line.find(before);
  const std::size_t begin = at + before.size();
  return at == std::string::npos ? "" : line.substr(begin, line.find(after, begin) - begin);
}

std::string relationship(const std::string& id, const char* type, const std::string& target) {
  return fmt::format(R"(<Relationship Id="{}" Type="urn:office/{}" Target="{}"/>)", id, type,
                     target);
}

}  // namespace

std::string utf16(std::u16string_view text, bool is_big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(is_big_endian ? unit >> 8U : unit & 0xFFU);
    bytes += static_cast<char>(is_big_endian ? unit & 0xFFU : unit >> 8U);
  }
  return bytes;
}

void write_zip(const std::string& path, const Members& members) {
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  if (archive == nullptr) {
    throw std::runtime_error("cannot create " + path);
  }
  for (const auto& [name, bytes] : members) {
    zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0),
                 0);
  }
  if (zip_close(archive) != 0) {
    throw std::runtime_error("cannot write " + path);
  }
}

std::string xlsx_row(int number, const Lines& cells) {
  std::string row = fmt::format(R"(<row r="{}">)", number);
  for (const std::string& cell : cells) {
    row += cell.starts_with('<') ? cell
                                 : fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)", cell);
  }
  return row + "</row>";
}

void write_workbook(const std::string& path, const Members& sheets,
                    const std::string& shared_strings) {
  Members members{
      {"xl/strings.xml", "<sst>" + shared_strings + "</sst>"},
      {"xl/styles.xml", R"(<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000"/></numFmts>
        <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="21"/><xf numFmtId="164"/>
        <xf numFmtId="2"/></cellXfs></styleSheet>)"}};
  std::string listed;
  std::string parts = relationship("strings", "sharedStrings", "strings.xml") +
                      relationship("styles", "styles", "/xl/styles.xml");
  for (const auto& [name, rows] : sheets) {
    const std::string part = fmt::format("sheet{}.xml", members.size());
    listed += fmt::format(R"(<sheet name="{}" state="{}" r:id="{}"/>)", name,
                          name == "Hidden" ? "hidden" : "visible", part);
    parts += relationship(part, "worksheet", part);
    members.emplace_back("xl/" + part,
                         "<worksheet><sheetData>" + rows + "</sheetData></worksheet>");
  }
  members.emplace_back("xl/workbook.xml", "<workbook><sheets>" + listed + "</sheets></workbook>");
  members.emplace_back("xl/_rels/workbook.xml.rels",
                       "<Relationships>" + parts + "</Relationships>");
  write_zip(path, members);
}

std::string reqif(const std::string& objects, const std::string& rest,
                  const std::string& attributes, const std::string& datatypes) {
  return fmt::format(
      R"(<?xml version="1.0" encoding="UTF-8"?>
<REQ-IF><CORE-CONTENT><REQ-IF-CONTENT><DATATYPES>{}</DATATYPES>
<SPEC-TYPES><SPEC-OBJECT-TYPE IDENTIFIER="t"><SPEC-ATTRIBUTES>
<ATTRIBUTE-DEFINITION-STRING IDENTIFIER="id" LONG-NAME="ReqIF.ForeignID"/>
<ATTRIBUTE-DEFINITION-XHTML IDENTIFIER="text" LONG-NAME="ReqIF.Text"/>{}
</SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE><SPEC-RELATION-TYPE IDENTIFIER="r" LONG-NAME="parent"/>
</SPEC-TYPES><SPEC-OBJECTS>
{}</SPEC-OBJECTS>{}</REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>
)",
      datatypes, attributes, objects, rest);
}

std::string reqif_object(const std::string& key, const std::string& values) {
  return fmt::format(R"(<SPEC-OBJECT IDENTIFIER="{}"><VALUES>{}</VALUES>)"
                     "<TYPE><SPEC-OBJECT-TYPE-REF>t</SPEC-OBJECT-TYPE-REF></TYPE></SPEC-OBJECT>\n",
                     key, values);
}

std::string reqif_value(const std::string& datatype, const std::string& attribute,
                        const std::string& value) {
  std::string content = fmt::format(R"( THE-VALUE="{}">)", value);
  if (datatype == "XHTML") {
    content = "><THE-VALUE><xhtml:div>" + value + "</xhtml:div></THE-VALUE>";
  } else if (datatype == "ENUMERATION") {
    content = "><VALUES>" + value + "</VALUES>";
  }
  return fmt::format(
      "<ATTRIBUTE-VALUE-{0}{1}<DEFINITION><ATTRIBUTE-DEFINITION-{0}-REF>{2}"
      "</ATTRIBUTE-DEFINITION-{0}-REF></DEFINITION></ATTRIBUTE-VALUE-{0}>",
      datatype, content, attribute);
}

std::string reqif_relation(const std::string& source, const std::string& target,
                           const std::string& type) {
  return fmt::format(
      "<SPEC-RELATION><TYPE><SPEC-RELATION-TYPE-REF>{}</SPEC-RELATION-TYPE-REF></TYPE>"
      "<SOURCE><SPEC-OBJECT-REF>{}</SPEC-OBJECT-REF></SOURCE>"
      "<TARGET><SPEC-OBJECT-REF>{}</SPEC-OBJECT-REF></TARGET></SPEC-RELATION>",
      type, source, target);
}

std::string doorstop_item(const std::string& text, const std::string& links, bool is_normative) {
  return fmt::format(
      "active: true\nderived: false\nheader: ''\nlevel: 1.10\nlinks: {}\nnormative: {}\nref: ''\n"
      "reviewed: null\ntext: |\n  {}\n",
      links, is_normative, text);
}

Lines brief(const std::string& jsonl) {
  Lines findings;
  std::istringstream lines(jsonl);
  for (std::string line; std::getline(lines, line);) {
    std::string finding = between(line, R"("change":")", '"');
    finding.append(finding.empty() ? "" : " ").append(between(line, R"("rule":")", '"'));
    const std::string records = between(line, R"("records":[)", ']');
    for (std::size_t at = 0; (at = records.find('@', at) + 1) != 0;) {
      finding += ' ' + records.substr(at, records.find('"', at) - at);
    }
    if (line.find(R"("detail":")") != std::string::npos) {
      finding.append(": ").append(between(line, R"("detail":")", '"'));
    }
    findings.push_back(finding);
  }
  return findings;
}

Lines findings_of(const std::string& arguments) {
  const Finished run = shell("crosscheck run --format jsonl " + arguments);
  return run.exit_code <= 1 ? brief(run.out) : Lines{"not checked: " + run.err};
}

}  // namespace crosscheck::tests
