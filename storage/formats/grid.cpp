#include "storage/formats/grid.h"

#include <algorithm>
#include <map>
#include <set>

#include <fmt/format.h>

#include "storage/formats/headers.h"

namespace crosscheck::storage::formats {
namespace {

constexpr std::size_t longest_header = 80;

std::size_t count_known(const Datum& row, const std::set<std::string>& wanted) {
  return static_cast<std::size_t>(std::ranges::count_if(row.children, [&](const Datum& cell) {
    if (cell.text.size() > longest_header) {
      return false;
    }
    // A word of a longer name counts only in what is too short for a sentence.
    const int least = std::ranges::count(cell.text, ' ') < 4 && !cell.text.ends_with('.') ? 1 : 2;
    return !cell.text.ends_with(':') &&
           (wanted.contains(field_name_for(cell.text)) || sense_of(cell.text).strength >= least);
  }));
}

bool has_same_texts(const Datum& a, const Datum& b) {
  return std::ranges::equal(a.children, b.children, {}, &Datum::text, &Datum::text);
}

}  // namespace

Header find_header(const Grid& grid, std::span<const std::string> wanted, std::size_t line) {
  std::set<std::string> names;
  for (const std::string& name : wanted) {
    names.insert(field_name_for(name));
  }
  if (line != 0) {
    const auto row = static_cast<std::size_t>(
        std::ranges::lower_bound(grid, line, {}, &Datum::line) - grid.begin());
    return {row, row < grid.size() ? count_known(grid[row], names) : 0};
  }

  // The first row with the most known names, if it has several.
  const std::span sample = std::span(grid).first(std::min(grid.size(), rows_sampled));
  Header best;
  std::vector<std::size_t> widths;
  for (std::size_t row = 0; row < sample.size(); ++row) {
    const std::size_t known = count_known(sample[row], names);
    best = known > best.known ? Header{row, known} : best;
    widths.push_back(sample[row].children.size());
  }

  // Else the first that is as full as most, since a title is not.
  std::ranges::sort(widths);
  const std::size_t usual =
      std::max(widths[widths.size() / 2], std::min<std::size_t>(widths.back(), 2));
  const auto full = static_cast<std::size_t>(
      std::ranges::find_if(sample, [&](const Datum& row) { return row.children.size() >= usual; }) -
      sample.begin());
  return best.known >= 2 ? best : Header{full, count_known(sample[full], names)};
}

void fill_sheet(Grid grid, const Header& header, Sheet& sheet, Document& document) {
  if (header.row >= grid.size()) {
    throw InputError(document.error_at(sheet, 0, "there is no header at 'header_row' or below it",
                                       "correct the setting"));
  }

  const Datum names = grid[header.row];
  sheet.header_line = names.line;
  std::map<ColumnId, ColumnId> by_index;
  for (const Datum& cell : names.children) {
    const ColumnId column = by_index[cell.column] = document.column(cell.shown());
    if (std::ranges::count(sheet.columns, column) == 0) {
      sheet.columns.push_back(column);
    }
  }

  for (Datum& row : std::span(grid).subspan(header.row + 1)) {
    if (has_same_texts(row, names)) {
      continue;
    }
    for (Datum& cell : row.children) {
      const auto [entry, is_new] = by_index.try_emplace(cell.column);
      if (is_new) {
        entry->second =
            sheet.columns.emplace_back(document.column(fmt::format("column {}", cell.column + 1)));
      }
      cell.column = entry->second;
    }
    sheet.records.push_back(std::move(row));
  }
}

}  // namespace crosscheck::storage::formats
