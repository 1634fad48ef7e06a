#include "storage/formats/document.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/words.h"

namespace crosscheck::storage {

const Datum* Datum::find(ColumnId wanted) const {
  const auto found = std::ranges::find_if(
      children, [=](const Datum& child) { return child.column == wanted && !child.is_empty(); });
  return found == children.end() ? nullptr : &*found;
}

Extent extent_of(const Datum& value) {
  Extent extent{sizeof value + value.text.size(), 1};
  for (const Datum& child : value.children) {
    const Extent inner = extent_of(child);
    extent = {extent.bytes + inner.bytes, std::max(extent.depth, inner.depth + 1)};
  }
  return extent;
}

bool takes_sheet(const DataSource& source, const Sheet& sheet) {
  const auto is_named = [&](const std::string& name) {
    return ir::to_lower(ir::trim(name)) == ir::to_lower(ir::trim(sheet.name));
  };
  return source.sheets.empty() ? !sheet.is_hidden : std::ranges::any_of(source.sheets, is_named);
}

ColumnId Document::column(std::string_view name) {
  if (const auto known = column_ids.find(name); known != column_ids.end()) {
    return known->second;
  }
  columns.push_back({std::string(name)});
  return column_ids.emplace(name, columns.size() - 1).first->second;
}

void Document::collect_columns(Sheet& sheet) const {
  std::vector<bool> is_listed(columns.size());
  for (const ColumnId listed : sheet.columns) {
    is_listed[listed] = true;
  }
  for (const Datum& record : sheet.records) {
    for (const Datum& value : record.children) {
      if (!is_listed[value.column]) {
        is_listed[value.column] = true;
        sheet.columns.push_back(value.column);
      }
    }
  }
}

void Document::charge_copy(std::size_t bytes) {
  constexpr std::size_t always_copied = std::size_t{256} << 20U;
  constexpr std::size_t copies_per_byte = 200;
  copied_bytes += bytes;
  if (copied_bytes > always_copied + copies_per_byte * file_bytes) {
    throw InputError(ir::error_in(path,
                                  "with the values that its records share, the file is too large",
                                  "shorten those values, or export it as CSV"));
  }
}

Diagnostic Document::error_at(const Sheet& sheet, std::size_t line, std::string message,
                              std::string help) const {
  Diagnostic error = ir::error_in(sheet.is_section ? fmt::format("{}[{}]", path, sheet.name) : path,
                                  std::move(message), std::move(help));
  error.line = line;
  return error;
}

Diagnostic Document::error_at(const Sheet& sheet, const Datum& value, std::string message,
                              std::string help) const {
  Diagnostic error = error_at(sheet, value.line, std::move(message), std::move(help));
  error.column = value.position;
  return error;
}

}  // namespace crosscheck::storage
