#include "storage/readers/tables/grid.h"

#include <algorithm>
#include <limits>
#include <optional>
#include <set>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/source/source.h"
#include "storage/readers/headers.h"
#include "storage/values/packed.h"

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
  const std::string_view first = row.children.front().text;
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

std::uint32_t line_of_row(const Sheet& sheet, const Datum& row) {
  return sheet.point_at(row.range.begin).line;
}

}  // namespace

bool is_enough_for_header(std::span<const Datum> rows, const Sheet& sheet, std::size_t line) {
  return rows.size() >= rows_sampled && line_of_row(sheet, rows.back()) >= line;
}

Header find_header(std::span<const Datum> rows, const Sheet& sheet,
                   std::span<const std::string> wanted, std::size_t line) {
  Names names;
  for (const std::string& name : wanted) {
    names.insert(field_name_for(name));
  }
  if (line != 0) {
    const auto is_above = [&](const Datum& row) { return line_of_row(sheet, row) < line; };
    const auto row =
        static_cast<std::size_t>(std::ranges::find_if_not(rows, is_above) - rows.begin());
    return {row, row < rows.size() ? count_known(rows[row], names) : 0};
  }

  const std::span sample = rows.first(std::min(rows.size(), rows_sampled));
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

TableColumns::TableColumns(std::span<const Datum> first_rows, const Header& header, Sheet& sheet,
                           Document& document)
    : sheet_(sheet), document_(document) {
  if (header.row >= first_rows.size()) {
    throw InputError(document.error_at(sheet, 0, "there is no header at 'header_row' or below it",
                                       "correct the setting"));
  }
  for (const Datum& row : first_rows.first(header.row + 1)) {
    refuse_huge_row(row);
  }

  sheet.header_line = line_of_row(sheet, first_rows[header.row]);
  sheet.lacks_header = header.is_absent;
  if (header.is_absent) {
    document.warnings.push_back(ir::as_warning(document.error_at(
        sheet, sheet.header_line,
        "no row seems to name the columns, so they are called 'column 1' and so on",
        "add a header row, or set 'header_row' in the file's source if there is one")));
  }

  // Columns of one name are one, as exports write lists that way; but no record has two texts.
  std::map<std::string_view, std::size_t> times;
  Packer layout;
  if (!header.is_absent) {
    for (const Datum& cell : first_rows[header.row].children) {
      const std::size_t time = ++times[cell.shown()];
      const Role role = time > 1 ? sense_of(cell.shown()).role : Role::none;
      const bool is_apart = role != Role::none && role != Role::link;
      std::string& name = names_[cell.column];
      name = is_apart ? fmt::format("{} ({})", cell.shown(), time) : std::string(cell.shown());
      if (time == 1 || is_apart) {
        sheet.header.push_back(name);
      }
      header_texts_.emplace_back(cell.text);
      layout.number(cell.column).text(cell.text).text(name);
    }
  }
  document.layout += Packer().text(sheet.name).text(layout.bytes).bytes;
}

void TableColumns::make_records(Batch& batch) const {
  constexpr ColumnId unnamed = std::numeric_limits<ColumnId>::max();
  std::vector<ColumnId> by_index;
  std::erase_if(batch.records, [&](const Datum& row) {
    refuse_huge_row(row);
    return repeats_header(row);
  });

  for (const Datum& row : batch.records) {
    for (Datum& cell : row.children) {
      if (cell.column >= by_index.size()) {
        by_index.resize(cell.column + 1, unnamed);
      }
      if (by_index[cell.column] == unnamed) {
        const auto named = names_.find(cell.column);
        by_index[cell.column] = batch.columns.add(
            named != names_.end() ? named->second : fmt::format("column {}", cell.column + 1));
      }
      cell.column = by_index[cell.column];
    }
  }
}

void TableColumns::refuse_huge_row(const Datum& row) const {
  if (row.children.size() > max_cells_in_row) {
    throw InputError(document_.error_at(
        sheet_, line_of_row(sheet_, row),
        fmt::format("this row has more than {} cells", ir::with_commas(max_cells_in_row)),
        "write each record on a row of its own"));
  }
}

bool TableColumns::repeats_header(const Datum& row) const {
  return std::ranges::equal(row.children, header_texts_, {}, &Datum::text);
}

}  // namespace crosscheck::storage::formats
