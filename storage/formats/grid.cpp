#include "storage/formats/grid.h"

#include <algorithm>
#include <map>
#include <optional>
#include <set>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/wording.h"
#include "storage/formats/headers.h"

namespace crosscheck::storage::formats {
namespace {

constexpr std::size_t longest_header = 80;
constexpr std::size_t cells_sampled = 100;
constexpr std::size_t max_cells_in_row = 100'000;

using Names = std::set<std::string>;

bool is_sentence(const Datum& cell) {
  return std::ranges::count(cell.text, ' ') >= 3 &&
         (cell.text.ends_with('.') || cell.text.find(" shall ") != std::string::npos ||
          cell.text.find(" must ") != std::string::npos);
}

std::span<const Datum> first_cells(const Datum& row) {
  return std::span(row.children).first(std::min(row.children.size(), cells_sampled));
}

bool names_ids(const Datum& row) {
  return std::ranges::any_of(first_cells(row), [](const Datum& cell) {
    const HeaderSense sense =
        cell.text.size() > longest_header ? HeaderSense() : sense_of(cell.text);
    return sense.role == Role::id && sense.strength > 1;
  });
}

bool starts_like_id(const Datum& row) {
  const std::string& first = row.children.front().text;
  return has_digit(first) && std::ranges::count(first, ' ') < 2;
}

/// Such as "Author: | Ada" or "Version | 2".
bool is_caption(const Datum& row) {
  return (row.children.front().text.ends_with(':') && !row.children.back().text.ends_with(':')) ||
         std::ranges::any_of(row.children, [](const Datum& cell) {
           return cell.text.find_first_not_of("0123456789.,-/: ") == std::string::npos;
         });
}

std::size_t count_known(const Datum& row, const Names& wanted) {
  std::size_t whole = 0;
  std::size_t partial = 0;
  for (const Datum& cell : first_cells(row)) {
    if (cell.text.size() > longest_header ||
        (cell.text.ends_with(':') && !row.children.back().text.ends_with(':'))) {
      continue;
    }
    const int strength = sense_of(cell.text).strength;
    if (strength > 1 || wanted.contains(field_name_for(cell.text))) {
      ++whole;
    } else if (strength == 1 && !has_digit(cell.text) && !is_sentence(cell)) {
      ++partial;
    }
  }

  // A record may hold such a name too, as its type or title.
  const bool is_like_record = starts_like_id(row) || std::ranges::any_of(row.children, is_sentence);
  return is_like_record && whole < 3 && !names_ids(row) ? 0 : 2 * whole + partial;
}

/// The first row that is as full as most, since a title is not.
Header first_full_row(std::span<const Datum> rows, const Names& wanted) {
  std::vector<std::size_t> widths;
  for (const Datum& row : rows) {
    widths.push_back(row.children.size());
  }
  std::ranges::sort(widths);
  const std::size_t usual =
      std::max(widths[widths.size() / 2], std::min<std::size_t>(widths.back(), 2));

  std::optional<Header> first;
  for (std::size_t at = 0; at < rows.size(); ++at) {
    const Datum& row = rows[at];
    if (row.children.size() < usual) {
      continue;
    }
    const std::size_t known = count_known(row, wanted);
    if (known == 0 &&
        (std::ranges::any_of(row.children, is_sentence) ||
         (starts_like_id(row) && starts_like_id(rows[std::min(at + 1, rows.size() - 1)])))) {
      return first.value_or(Header{at, 0, true});
    }
    if (known > 0 || !is_caption(row)) {
      return {at, known};
    }
    first = first.value_or(Header{at, known});
  }
  return first.value_or(Header());
}

/// Columns of one name are one, as exports write lists that way; but no record has two texts.
std::map<ColumnId, ColumnId> name_columns(const Datum& names, Sheet& sheet, Document& document) {
  std::map<ColumnId, ColumnId> by_index;
  std::map<std::string, std::size_t> times;
  for (const Datum& cell : names.children) {
    const std::size_t time = ++times[cell.shown()];
    const Role role = time > 1 ? sense_of(cell.shown()).role : Role::none;
    const bool is_apart = role != Role::none && role != Role::link;
    by_index[cell.column] =
        document.column(is_apart ? fmt::format("{} ({})", cell.shown(), time) : cell.shown());
    if (time == 1 || is_apart) {
      sheet.columns.push_back(by_index[cell.column]);
    }
  }
  return by_index;
}

void refuse_huge_rows(const Grid& grid, const Sheet& sheet, const Document& document) {
  for (const Datum& row : grid) {
    if (row.children.size() > max_cells_in_row) {
      throw InputError(document.error_at(
          sheet, row.line,
          fmt::format("this row has more than {} cells", ir::with_commas(max_cells_in_row)),
          "write each record on a row of its own"));
    }
  }
}

bool has_same_texts(const Datum& a, const Datum& b) {
  return std::ranges::equal(a.children, b.children, {}, &Datum::text, &Datum::text);
}

}  // namespace

Header find_header(const Grid& grid, std::span<const std::string> wanted, std::size_t line) {
  Names names;
  for (const std::string& name : wanted) {
    names.insert(field_name_for(name));
  }
  if (line != 0) {
    const auto row = static_cast<std::size_t>(
        std::ranges::lower_bound(grid, line, {}, &Datum::line) - grid.begin());
    return {row, row < grid.size() ? count_known(grid[row], names) : 0};
  }

  const std::span sample = std::span(grid).first(std::min(grid.size(), rows_sampled));
  Header best;
  for (std::size_t row = 0; row < sample.size(); ++row) {
    const std::size_t known = count_known(sample[row], names);
    best = known > best.known ? Header{row, known} : best;
  }
  const bool is_above_ids =
      best.known >= 2 && best.row + 1 < sample.size() &&
      sample[best.row].children.size() >= sample[best.row + 1].children.size() &&
      starts_like_id(sample[best.row + 1]);
  return best.known >= Header::convincing || is_above_ids ? best : first_full_row(sample, names);
}

void fill_sheet(Grid grid, const Header& header, Sheet& sheet, Document& document) {
  if (header.row >= grid.size()) {
    throw InputError(document.error_at(sheet, 0, "there is no header at 'header_row' or below it",
                                       "correct the setting"));
  }

  refuse_huge_rows(grid, sheet, document);

  const Datum names = header.is_absent ? Datum() : grid[header.row];
  sheet.header_line = grid[header.row].line;
  sheet.lacks_header = header.is_absent;
  std::map<ColumnId, ColumnId> by_index = name_columns(names, sheet, document);
  if (header.is_absent) {
    document.warnings.push_back(ir::as_warning(document.error_at(
        sheet, sheet.header_line,
        "no row seems to name the columns, so they are called 'column 1' and so on",
        "add a header row, or set 'header_row' in the file's source if there is one")));
  }

  for (Datum& row : std::span(grid).subspan(header.row + (header.is_absent ? 0 : 1))) {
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
