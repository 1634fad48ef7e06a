#include "tests/support/random_exports.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/json.h"
#include "tests/support/sample_files.h"
#include "tests/support/workspace.h"

namespace crosscheck::tests {
namespace {

using ir::json_string;

std::string with_each(std::string text, const std::string& from, const std::string& to) {
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string xml_text(const std::string& text) {
  return with_each(with_each(with_each(text, "&", "&amp;"), "<", "&lt;"), "\"", "&quot;");
}

/// People list links in several ways.
std::string link_cell(const Lines& parents) {
  const bool has_blanks = parents.size() % 2 == 0 && !parents.empty() && parents[0].size() % 2 == 0;
  return fmt::to_string(fmt::join(parents, has_blanks ? " " : ", "));
}

}  // namespace

const std::vector<std::string>& export_layouts() {
  static const std::vector<std::string> layouts{
      "table.csv",  "numbered.csv", "book.xlsx",  "objects.reqif", "list.yaml", "keys.yaml",
      "needs.json", "list.json",    "lines.json", "keys.json",     "own.json",  "own.jsonl"};
  return layouts;
}

RandomExport::RandomExport(std::string layout, Dice& dice)
    : layout_(std::move(layout)),
      dice_(dice),
      line_end_(dice.pick<std::string>({"\n", "\n", "\r\n", "\r"})),
      separator_(dice.pick<char>({',', ';', '\t'})),
      has_oddities_(dice.chance(70)) {
  if (!layout_.starts_with("own")) {
    sources_.push_back({.paths = {layout_}, .type = "req", .numbered = layout_ == "numbered.csv"});
  }
  if (layout_.ends_with("reqif")) {
    sources_[0].columns["id"] = {"ReqIF.ForeignID"};
  } else if (layout_ == "table.csv" && dice.chance(30)) {
    sources_[0].columns["id"] = {"ID", "Status"};
  }
  for (std::size_t count = 20 + dice.below(60); count > 0; --count) {
    items_.push_back(random_item());
  }
}

std::string RandomExport::path() const {
  return layout_;
}

std::string RandomExport::random_id() {
  const std::size_t number = dice_.below(has_oddities_ ? 150 : 100'000);
  if (!has_oddities_ || dice_.chance(90)) {
    return fmt::format("R-{}", number);
  }
  return dice_.pick<std::string>(
      {"R 1", "R-1 R-2", "ABC", "Brakes", "R-1.a", "R-2.a", "x/y", "Ö-1"});
}

RandomExport::Item RandomExport::random_item() {
  Item item{.id = random_id(), .text = {}, .mass = {}, .status = {}, .parents = {}, .part = {}};
  for (std::size_t words = dice_.chance(8) ? 0 : 2 + dice_.below(8); words > 0; --words) {
    item.text += dice_.pick<std::string>({"pump ", "valve ", "shall ", "größe ", "stop, ", "a; ",
                                          "\"so\" ", "\n- R-1,", "<row ", "}, {", "5\" ", "\\"});
  }
  item.mass = dice_.chance(30) ? dice_.pick<std::string>({"1", "250", "1.500", "2.25"}) : "";
  item.status = dice_.chance(5) ? fmt::format("S{}", dice_.below(5)) : "";
  item.part = dice_.chance(10) ? "seal" : "";
  for (std::size_t count = dice_.below(3); count > 0; --count) {
    item.parents.push_back(items_.empty() || dice_.chance(20) ? random_id()
                                                              : dice_.pick(items_).id);
  }
  if (dice_.chance(5)) {
    item.parents.emplace_back("S1");
  }
  return item;
}

void RandomExport::edit() {
  for (std::size_t count = 1 + dice_.below(3); count > 0; --count) {
    const auto at = items_.begin() + static_cast<std::ptrdiff_t>(dice_.below(items_.size()));
    switch (dice_.below(6)) {
      case 0:
        items_.insert(at, random_item());
        break;
      case 1:
        items_.erase(at);
        break;
      case 2:
        std::rotate(items_.begin(), at, items_.end());
        break;
      case 3:
        at->id = random_id();
        break;
      case 4:
        at->text += "\nmore";
        break;
      default:
        *at = random_item();
    }
  }
}

std::string RandomExport::text() const {
  std::string text;
  if (layout_.ends_with("csv")) {
    text = as_csv();
  } else if (layout_.ends_with("xlsx")) {
    text = as_rows();
  } else if (layout_.ends_with("reqif")) {
    text = as_reqif();
  } else {
    text = layout_.ends_with("yaml") ? as_yaml() : as_json();
  }
  return with_each(text, "\n", line_end_);
}

std::string RandomExport::bytes_of(const std::string& text) const {
  if (!layout_.ends_with("xlsx")) {
    return text;
  }
  std::string strings;
  for (int i = 0; i < 40; ++i) {
    strings += fmt::format("<si><t>S{}</t></si>", i);
  }
  write_workbook("zipped.xlsx", {{"One", text}}, strings);
  return read_file("zipped.xlsx");
}

std::string RandomExport::damaged(std::string text) const {
  for (std::size_t count = 1 + dice_.below(2); count > 0; --count) {
    text.replace(
        dice_.below(text.size()), dice_.pick<std::size_t>({0, 0, 1, 1, 2, 40}),
        dice_.pick<std::string>({"",  "",  "\"", ",", "\n",   "\r",  " ",  "a",  "7",   "{",
                                 "}", "]", "\\", "<", "<!--", "-->", "- ", ": ", "&a ", "\xE4"}));
  }
  return text;
}

std::string RandomExport::as_csv() const {
  const std::string between(1, separator_);
  std::string text = with_each("Brakes\n\nID,Text,Mass,Status,Parent,\n", ",", between);
  for (const Item& item : items_) {
    Lines cells{item.text.empty() && item.parents.empty() ? "" : item.id,
                item.text,
                item.mass,
                item.status,
                link_cell(item.parents),
                item.part};
    for (std::string& cell : cells) {
      if (cell.find_first_of("\n" + between) != std::string::npos || cell.starts_with('"')) {
        cell = '"' + with_each(cell, "\"", "\"\"") + '"';
      }
    }
    text += fmt::format("{}\n", fmt::join(cells, between));
  }
  return text;
}

std::string RandomExport::as_rows() const {
  std::string rows =
      xlsx_row(1, {"Brakes"}) + xlsx_row(3, {"ID", "Text", "Mass", "Status", "Parent"});
  int number = 3;
  for (const Item& item : items_) {
    const std::string shared =
        item.status.empty() ? "" : fmt::format(R"(<c t="s"><v>{}</v></c>)", item.status.substr(1));
    rows += xlsx_row(++number, {item.id, xml_text(item.text), item.mass, shared,
                                link_cell(item.parents), item.part}) +
            '\n';
  }
  return rows;
}

std::string RandomExport::as_reqif() const {
  std::string objects;
  std::string relations;
  std::string outline;
  for (const Item& item : items_) {
    objects += reqif_object(
        '_' + item.id, reqif_value("STRING", "id", item.id + item.part) +
                           reqif_value("XHTML", "text", xml_text(item.text)) +
                           (item.mass.empty() ? "" : reqif_value("STRING", "mass", item.mass)));
    for (const std::string& parent : item.parents) {
      relations += reqif_relation('_' + item.id, '_' + parent) + '\n';
    }
    if (!item.status.empty()) {
      outline = fmt::format(
          "<CHILDREN><SPEC-HIERARCHY><OBJECT><SPEC-OBJECT-REF>_{}</SPEC-OBJECT-REF></OBJECT>{}"
          "</SPEC-HIERARCHY></CHILDREN>\n",
          item.id, outline);
    }
  }
  return reqif(objects, fmt::format("<SPEC-RELATIONS>{}{}</SPEC-RELATIONS><SPECIFICATIONS>"
                                    "<SPECIFICATION>{}</SPECIFICATION></SPECIFICATIONS>",
                                    relations, reqif_relation("_R-1", "_R-2"), outline));
}

std::string RandomExport::as_yaml() const {
  const bool has_keys = layout_.starts_with("keys");
  const std::string indent = has_keys && separator_ == ',' ? "  " : "";
  std::string text = has_keys ? "title: Brakes\nrequirements:\n" : "# Brakes\n";
  for (std::size_t i = 0; i < items_.size(); ++i) {
    const Item& item = items_[i];
    std::string entry =
        fmt::format("- id: {}\n  text: |\n    .{}\n  parent: [{}]\n", item.id,
                    with_each(item.text, "\n", "\n    "), fmt::join(item.parents, ", "));
    entry += item.mass.empty() ? "" : fmt::format("  mass: {}\n\n", item.mass);
    entry += item.status.empty() ? "" : fmt::format("  status: {}\n  note:\n", item.status);
    entry += item.part.empty() ? "" : "  part:\n    name: seal\n    size: 2\n";
    text += fmt::format("{}{}\n", indent,
                        with_each(entry.substr(0, entry.size() - 1), "\n", '\n' + indent));
    text += has_keys && i == items_.size() / 2 ? "tests:\n" : "";
  }
  return text + (has_keys ? "others:\n- {id: Z, text: last}\n" : "");
}

std::string RandomExport::as_object(const Item& item) const {
  Lines parents(item.parents.size());
  std::ranges::transform(item.parents, parents.begin(),
                         [](const std::string& id) { return json_string(id); });
  const bool is_own = layout_.starts_with("own");
  std::string members =
      fmt::format(R"({}: {}, "text": {},{}"parent": [{}])",
                  is_own ? R"("*": "req", "#")" : R"("id")", json_string(item.id),
                  json_string(item.text), separator_ == ',' ? "\n" : " ", fmt::join(parents, ", "));
  members += item.mass.empty() ? "" : R"(, "mass": )" + item.mass;
  members +=
      item.status.empty() ? "" : fmt::format(R"(, "status": "{}", "parent_back": [])", item.status);
  members += item.part.empty() ? "" : R"(, "part": {"name": "seal"})";
  return '{' + members + '}';
}

std::string RandomExport::as_json() const {
  const bool is_needs = layout_.starts_with("needs");
  Lines objects;
  for (const Item& item : items_) {
    const std::string key =
        fmt::format(R"("{}{}": )", item.id, std::hash<std::string>()(item.text));
    objects.push_back((is_needs ? key : "") + as_object(item));
  }

  const std::string all = fmt::to_string(fmt::join(objects, separator_ == ';' ? ", " : ",\n"));
  if (is_needs) {
    return fmt::format(
        R"({{"current_version": "2", "versions": {{"1": {{"needs": {{{0}}}}}, "2": {{"needs": {{{0}}},)"
        R"("needs_schema": {{"properties": {{"status": {{"default": "open"}}}}}}}}}}}})",
        all);
  }
  if (layout_.starts_with("keys")) {
    return fmt::format(R"({{"data": {{"rows": [{}]}}, "tests": [{{"id": "Z", "text": "last"}}]}})",
                       all);
  }
  return layout_ == "lines.json" || layout_ == "own.jsonl"
             ? fmt::format("{}\n", fmt::join(objects, "\n"))
             : fmt::format("[{}]\n", all);
}

}  // namespace crosscheck::tests
