#include "storage/readers/tables/worksheet.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include <oneapi/tbb/enumerable_thread_specific.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/base/utf8.h"
#include "ir/base/words.h"
#include "ir/source/source.h"

namespace crosscheck::storage::formats {
namespace {

constexpr std::uint32_t max_rows = 1 << 20;

template <class Number>
std::optional<Number> number_in(std::string_view text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

/// Reads escapes such as _x000D_, and makes all line ends alike. The text gets no longer.
std::string_view unescaped(std::string_view text, Batch& batch) {
  if (text.find("_x") == std::string_view::npos && text.find('\r') == std::string_view::npos) {
    return text;
  }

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
  return batch.keep(lines);
}

/// Of a shared or inline string: its runs, without their phonetic guides.
std::string_view string_of(XmlNode item, Batch& batch) {
  std::string_view text = text_of(child(item, "t"), batch.memory);
  if (!child(item, "r").empty()) {
    std::string joined(text);
    for_each_child(item, "r",
                   [&](XmlNode run) { joined += text_of(child(run, "t"), batch.memory); });
    text = batch.keep(joined);
  }
  return unescaped(text, batch);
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

}  // namespace

void CellReader::read_strings(const std::string& path, std::string_view text, Cutting cutting) {
  XmlLists xml(path, text, std::array{XmlListName{"sst", "si"}}, cutting);
  const std::vector<XmlPiece> pieces = xml.pieces_of(xml.rest().root());
  xml.require_all_taken();

  // A string is no longer than its XML, so each piece's strings fit where the piece stood.
  char* const memory = string_memory_.emplace_back(text.size()).bytes().data();
  std::vector<std::vector<std::string_view>> found(pieces.size());
  tbb::enumerable_thread_specific<Batch> batches;
  tbb::parallel_for(std::size_t{0}, pieces.size(), [&](std::size_t piece) {
    Batch& batch = batches.local();
    batch.clear();
    char* next = memory + pieces[piece].range.value_or(Range()).begin;
    xml.parse(pieces[piece], batch.memory, [&](const Xml& /*xml*/, XmlNode list) {
      for_each_child(list, "si", [&](XmlNode item) {
        const std::string_view string = string_of(item, batch);
        found[piece].emplace_back(next, string.size());
        next = std::ranges::copy(string, next).out;
      });
    });
  });

  for (const std::vector<std::string_view>& some : found) {
    strings_.insert(strings_.end(), some.begin(), some.end());
  }
}

void CellReader::read_styles(const std::string& path, std::string_view text) {
  const Xml xml(path, text);
  std::map<std::string_view, std::string_view> codes;
  for_each_child(child(xml.root(), "numFmts"), {}, [&](XmlNode format) {
    codes[attribute(format, "numFmtId")] = attribute(format, "formatCode");
  });
  for_each_child(child(xml.root(), "cellXfs"), {}, [&](XmlNode style) {
    const std::string_view id = attribute(style, "numFmtId");
    formats_.emplace_back(number_in<unsigned>(id).value_or(0), codes[id]);
  });
}

void CellReader::read_rows(const Sheet& sheet, XmlNode list, bool is_first, Batch& batch) const {
  if (!is_first && !number_in<std::uint32_t>(attribute(child(list, "row"), "r"))) {
    throw NeedsWholeFile();
  }

  std::uint32_t number = 0;
  std::vector<Datum> cells;
  for_each_child(list, "row", [&](XmlNode row) {
    number = std::min(number_in<std::uint32_t>(attribute(row, "r")).value_or(number + 1), max_rows);
    const std::uint32_t line = std::max(number, 1U);

    cells.clear();
    ColumnId next = 0;
    for_each_child(row, "c", [&](XmlNode written) {
      const ColumnId index = column_in(attribute(written, "r")).value_or(next);
      next = index + 1;
      Datum cell{.kind = Datum::Kind::cell,
                 .column = index,
                 .range = {cell_offset({line, index + 1}), cell_offset({line, index + 2})}};
      read_cell(sheet, written, cell, batch);
      cell.text = ir::trim(cell.text);
      if (!cell.text.empty()) {
        cells.push_back(cell);
      }
    });

    if (!cells.empty()) {
      batch.records.push_back({.kind = Datum::Kind::map,
                               .range = {cell_offset({line, 1}), cells.back().range.end},
                               .children = batch.keep(cells)});
    }
  });
}

void CellReader::read_cell(const Sheet& sheet, XmlNode written, Datum& cell, Batch& batch) const {
  const std::string_view type = attribute(written, "t");
  const std::string_view value = text_of(child(written, "v"), batch.memory);
  if (type == "inlineStr") {
    cell.text = string_of(child(written, "is"), batch);
  } else if (value.empty()) {
    if (!child(written, "f").empty() && type != "str" && batch.warnings.empty()) {
      batch.warnings.push_back(ir::as_warning(document_.error_at(
          sheet, cell,
          "this formula has no saved result, so it reads as empty, as do any others like it",
          "open the workbook in a spreadsheet, and save it")));
    }
  } else if (type == "s") {
    const std::size_t index = number_in<std::size_t>(value).value_or(strings_.size());
    if (index >= strings_.size()) {
      throw InputError(document_.error_at(sheet, cell, "the text of this cell is missing",
                                          damaged_workbook_help));
    }
    document_.charge_shared(strings_[index].size(), batch);
    cell.text = strings_[index];
  } else if (type == "b") {
    cell.text = value == "0" ? "false" : "true";
  } else if (const std::optional<double> number =
                 type.empty() || type == "n" ? number_in<double>(value) : std::nullopt) {
    read_number(*number, number_in<std::size_t>(attribute(written, "s")).value_or(0), cell, batch);
  } else {
    cell.text = unescaped(value, batch);
  }
}

void CellReader::read_number(double number, std::size_t style, Datum& cell, Batch& batch) const {
  static const CellFormat general;
  const CellFormat& format =
      style < formats_.size() && std::isfinite(number) ? formats_[style] : general;
  if (const std::optional<std::string> date = format.date(number, counts_from_1904_)) {
    cell.kind = Datum::Kind::text;
    cell.text = batch.keep(*date);
    return;
  }

  cell.kind = Datum::Kind::number;
  cell.text = batch.keep(general_number(number));
  if (const std::string shown = format.shown(number); shown != cell.text) {
    cell.children =
        batch.keep(std::array{Datum{.kind = Datum::Kind::text, .text = batch.keep(shown)}});
  }
}

}  // namespace crosscheck::storage::formats
