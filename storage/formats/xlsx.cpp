// Excel workbooks: each worksheet is a table.

#include <algorithm>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/words.h"
#include "storage/formats/cell_format.h"
#include "storage/formats/grid.h"
#include "storage/formats/xml.h"
#include "storage/formats/zip.h"

namespace crosscheck::storage::formats {
namespace {

namespace fs = std::filesystem;

constexpr std::uint32_t max_rows = 1 << 20;
constexpr const char* damage_help = "the file seems damaged; save it again";

template <class Number>
std::optional<Number> parse(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

/// Reads escapes such as _x000D_, and makes all line ends alike.
std::string unescaped(std::string_view text) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const std::string_view escape = text.substr(at, 7);
    std::uint32_t code = 0;
    if (escape.size() == 7 && escape.starts_with("_x") && escape.ends_with('_') &&
        std::from_chars(&escape[2], &escape[6], code, 16).ptr == &escape[6] &&
        (code < 0xD800 || code > 0xDFFF)) {
      ir::append_code_point(result, code);
      at += 6;
    } else {
      result += text[at];
    }
  }

  std::string lines;
  for (std::size_t at = 0; at < result.size(); ++at) {
    if (result[at] != '\r' || result[at + 1] != '\n') {
      lines += result[at] == '\r' ? '\n' : result[at];
    }
  }
  return lines;
}

/// Of a shared or inline string: its runs, without their phonetic guides.
std::string string_of(XmlNode item) {
  std::string text = text_of(child(item, "t"));
  for (const XmlNode run : children(item, "r")) {
    text += text_of(child(run, "t"));
  }
  return unescaped(text);
}

/// The index of the column in a reference such as "AB12".
std::optional<ColumnId> column_in(std::string_view reference) {
  ColumnId number = 0;
  for (std::size_t at = 0; at < std::min<std::size_t>(reference.size(), 3) &&
                           reference[at] >= 'A' && reference[at] <= 'Z';
       ++at) {
    number = number * 26 + (reference[at] - 'A' + 1);
  }
  return number == 0 ? std::nullopt : std::optional(number - 1);
}

class Workbook {
 public:
  Workbook(const Input& input, Document& document)
      : input_(input), document_(document), zip_(input.path, input.file.text()) {}

  void read() {
    const std::map<std::string, Part> top = parts_of("");
    const auto main = std::ranges::find(top, "officeDocument",
                                        [](const auto& entry) { return entry.second.type; });
    const std::string name = main != top.end() ? main->second.name : "xl/workbook.xml";
    const Xml workbook = open(name);
    const std::string_view epoch = attribute(child(workbook.root(), "workbookPr"), "date1904");
    counts_from_1904_ = epoch == "1" || epoch == "true";

    const std::map<std::string, Part> parts = parts_of(name);
    for (const auto& [id, part] : parts) {
      if (part.type == "sharedStrings") {
        read_strings(open(part.name));
      } else if (part.type == "styles") {
        read_styles(open(part.name));
      }
    }
    for (const XmlNode listed : children(child(workbook.root(), "sheets"))) {
      const auto part = parts.find(std::string(attribute(listed, "id")));
      if (part == parts.end()) {
        throw InputError(ir::error_in(
            input_.path, fmt::format("the sheet '{}' is missing", attribute(listed, "name")),
            damage_help));
      }
      if (part->second.type == "worksheet") {
        read_sheet(listed, part->second.name);
      }
    }
  }

 private:
  struct Part {
    std::string type;
    std::string name;
  };

  Xml open(const std::string& name) {
    const std::optional<std::string> bytes = zip_.read(name);
    if (!bytes) {
      throw InputError(ir::error_in(input_.path,
                                    fmt::format("this is no Excel workbook: it lacks '{}'", name),
                                    "save it as .xlsx or CSV"));
    }
    return {fmt::format("{}[{}]", input_.path, name), *bytes};
  }

  /// By their IDs, the parts that one refers to.
  std::map<std::string, Part> parts_of(const fs::path& owner) {
    const std::string list = owner.parent_path() / "_rels" / (owner.filename().string() + ".rels");
    const Xml xml(fmt::format("{}[{}]", input_.path, list), zip_.read(list).value_or("<none/>"));
    std::map<std::string, Part> parts;
    for (const XmlNode relationship : children(xml.root())) {
      parts[std::string(attribute(relationship, "Id"))] = {
          fs::path(attribute(relationship, "Type")).filename(),
          (owner.parent_path() / attribute(relationship, "Target"))
              .lexically_normal()
              .relative_path()};
    }
    return parts;
  }

  void read_strings(const Xml& xml) {
    for (const XmlNode item : children(xml.root(), "si")) {
      strings_.push_back(string_of(item));
    }
  }

  void read_styles(const Xml& xml) {
    std::map<std::string_view, std::string_view> codes;
    for (const XmlNode format : children(child(xml.root(), "numFmts"))) {
      codes[attribute(format, "numFmtId")] = attribute(format, "formatCode");
    }
    for (const XmlNode style : children(child(xml.root(), "cellXfs"))) {
      const std::string_view id = attribute(style, "numFmtId");
      formats_.emplace_back(parse<unsigned>(id).value_or(0), codes[id]);
    }
  }

  void read_sheet(XmlNode listed, const std::string& part) {
    Sheet& sheet = document_.sheets.emplace_back();
    sheet.name = attribute(listed, "name");
    sheet.is_section = true;
    sheet.is_hidden = attribute(listed, "state").ends_with("idden");

    const auto source = std::ranges::find_if(
        input_.sources, [&](const DataSource* each) { return takes_sheet(*each, sheet); });
    if (source == input_.sources.end()) {
      return;
    }

    const Xml xml = open(part);
    Grid grid;
    std::uint32_t line = 0;
    for (const XmlNode row : children(child(xml.root(), "sheetData"), "row")) {
      line = std::min(parse<std::uint32_t>(attribute(row, "r")).value_or(line + 1), max_rows);
      if (Datum cells = read_row(sheet, row, std::max(line, 1U)); !cells.children.empty()) {
        grid.push_back(std::move(cells));
      }
    }
    if (!grid.empty()) {
      const Header header = find_header(grid, input_.wanted, (*source)->header_row);
      fill_sheet(std::move(grid), header, sheet, document_);
    }
  }

  Datum read_row(const Sheet& sheet, XmlNode row, std::uint32_t line) {
    Datum cells{.kind = Datum::Kind::map, .line = line};
    ColumnId next = 0;
    for (const XmlNode written : children(row, "c")) {
      const ColumnId index = column_in(attribute(written, "r")).value_or(next);
      next = index + 1;
      Datum cell{Datum::Kind::cell, index, line, index + 1};
      read_cell(sheet, written, cell);
      cell.text = std::string(ir::trim(cell.text));
      if (!cell.text.empty()) {
        cells.children.push_back(std::move(cell));
      }
    }
    return cells;
  }

  void read_cell(const Sheet& sheet, XmlNode written, Datum& cell) {
    const std::string_view type = attribute(written, "t");
    const std::string value = text_of(child(written, "v"));
    if (type == "inlineStr") {
      cell.text = string_of(child(written, "is"));
    } else if (value.empty()) {
      if (!child(written, "f").empty() && type != "str" && !std::exchange(has_warned_, true)) {
        document_.warnings.push_back(ir::as_warning(document_.error_at(
            sheet, cell,
            "this formula has no saved result, so it reads as empty, as do any others like it",
            "open the workbook in a spreadsheet, and save it")));
      }
    } else if (type == "s") {
      const std::size_t index = parse<std::size_t>(value).value_or(strings_.size());
      if (index >= strings_.size()) {
        throw InputError(
            document_.error_at(sheet, cell, "the text of this cell is missing", damage_help));
      }
      document_.charge_copy(strings_[index].size());
      cell.text = strings_[index];
    } else if (type == "b") {
      cell.text = value == "0" ? "false" : "true";
    } else if (const std::optional<double> number =
                   type.empty() || type == "n" ? parse<double>(value) : std::nullopt) {
      read_number(*number, parse<std::size_t>(attribute(written, "s")).value_or(0), cell);
    } else {
      cell.text = unescaped(value);
    }
  }

  void read_number(double number, std::size_t style, Datum& cell) const {
    const CellFormat format =
        style < formats_.size() && std::isfinite(number) ? formats_[style] : CellFormat();
    if (std::optional<std::string> date = format.date(number, counts_from_1904_)) {
      cell.kind = Datum::Kind::text;
      cell.text = std::move(*date);
      return;
    }
    cell.kind = Datum::Kind::number;
    cell.text = general_number(number);
    if (std::string shown = format.shown(number); shown != cell.text) {
      cell.children.push_back({.kind = Datum::Kind::text, .text = std::move(shown)});
    }
  }

  const Input& input_;
  Document& document_;
  Zip zip_;
  std::vector<std::string> strings_;
  std::vector<CellFormat> formats_;  // by style
  bool counts_from_1904_ = false;
  bool has_warned_ = false;
};

}  // namespace

void parse_xlsx(const Input& input, Document& document) {
  if (input.file.text().starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError(ir::error_in(input.path,
                                  "this workbook is in Excel's old format, or has a password",
                                  "save it as .xlsx without a password, or as CSV"));
  }
  Workbook(input, document).read();
}

}  // namespace crosscheck::storage::formats
