#include "storage/readers/tables/csv_splitter.h"

#include <algorithm>
#include <bit>

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/base/byte_block.h"
#include "ir/base/words.h"
#include "storage/values/shared_arena.h"

namespace crosscheck::storage::formats {
namespace {

/// The first of the wanted bytes in the range, or else its end.
template <class... Chars>
std::size_t find_any(std::string_view text, Range range, Chars... wanted) {
  using Block = ir::ByteBlock<32>;
  for (std::size_t at = range.begin; at < range.end; at += Block::width) {
    if (const std::uint64_t found = Block(text.data() + at).equal(wanted...); found != 0) {
      return std::min(at + std::countr_zero(found), range.end);
    }
  }
  return range.end;
}

/// The first quote that is not one of a pair, or else the end of the range.
std::size_t closing_quote(std::string_view text, Range inside) {
  std::size_t at = find_any(text, inside, '"');
  while (at + 1 < inside.end && text[at + 1] == '"') {
    at = find_any(text, {at + 2, inside.end}, '"');
  }
  return at;
}

std::size_t after_line_break(std::string_view text, std::size_t at) {
  return at + (at + 1 < text.size() && text[at] == '\r' && text[at + 1] == '\n' ? 2 : 1);
}

/// Adds the starts of the rows after the one at `at`, up to the first at or past `limit`.
template <class Offsets>
void follow_rows(const CsvText& csv, std::size_t at, std::size_t limit, std::size_t end,
                 Offsets& starts) {
  const std::string_view text = csv.lines.text();
  for (std::size_t row = at; row < limit;) {
    at = find_any(text, {at, end}, '"', '\n', '\r');
    if (at == end || text[at] != '"') {
      row = at = std::min(after_line_break(text, at), end);
      starts.push_back(row);
      continue;
    }

    std::size_t cell = at;
    while (cell > row && text[cell - 1] == ' ' && csv.separator != ' ') {
      --cell;
    }
    const bool opens_cell = cell == row || text[cell - 1] == csv.separator;
    at = std::min((opens_cell ? closing_quote(text, {at + 1, end}) : at) + 1, end);
  }
}

}  // namespace

CsvSplitter::CsvSplitter(const CsvText& csv, Range rows, Batch& batch)
    : csv_(csv), text_(csv.lines.text()), at_(rows.begin), end_(rows.end), batch_(batch) {}

std::size_t CsvSplitter::split_row() {
  const std::size_t begin = at_;
  cells_.clear();
  ColumnId index = 0;
  for (bool has_more = true; has_more; ++index) {
    const std::size_t cell_begin = at_;
    if (const std::string_view text = ir::trim(cell()); !text.empty()) {
      cells_.push_back(
          {.kind = Datum::Kind::cell, .column = index, .range = {cell_begin, at_}, .text = text});
    }
    has_more = peek() == csv_.separator;
    at_ += has_more ? 1 : 0;
  }

  if (!cells_.empty()) {
    batch_.records.push_back(
        {.kind = Datum::Kind::map, .range = {begin, at_}, .children = batch_.keep(cells_)});
  }
  at_ = after_line_break(text_, at_);
  return index;
}

void CsvSplitter::split_all() {
  while (!is_done()) {
    split_row();
  }
  if (problem) {
    throw InputError(*problem);
  }
}

void CsvSplitter::skip_spaces() {
  while (peek() == ' ' && csv_.separator != ' ') {
    ++at_;
  }
}

std::string_view CsvSplitter::cell() {
  skip_spaces();
  if (peek() == '"') {
    return quoted();
  }

  // How a spreadsheet is told to keep the zeros of ="003".
  const std::string_view text = plain(at_);
  const bool is_formula = text.starts_with("=\"") && text.find('"', 2) == text.size() - 1;
  return is_formula ? text.substr(2, text.size() - 3) : text;
}

std::string_view CsvSplitter::plain(std::size_t begin) {
  at_ = find_any(text_, {at_, end_}, csv_.separator, '\n', '\r');
  return {text_.data() + begin, at_ - begin};
}

std::string_view CsvSplitter::quoted() {
  const std::size_t begin = at_;
  const Range inside{begin + 1, closing_quote(text_, {begin + 1, end_})};
  const bool is_closed = inside.end < end_;
  at_ = inside.end + (is_closed ? 1 : 0);
  skip_spaces();
  if (is_closed && is_at_cell_end()) {
    return find_any(text_, inside, '"', '\r') == inside.end ? inside.in(text_)
                                                            : unquote(inside.in(text_));
  }

  // A cell that merely starts with a quotation, if that cannot have swallowed another cell.
  if (is_closed && find_any(text_, inside, csv_.separator, '\n', '\r') == inside.end) {
    return plain(begin);
  }
  problem = ir::error_at(
      csv_.lines.source_from(csv_.path, begin), begin, 1,
      is_closed
          ? fmt::format("the quote that opens this cell closes in the middle of one, on line {}",
                        csv_.lines.point_at(inside.end).line)
          : "the quote that opens this cell is never closed",
      R"(close the cell with '"', and write a quote inside it as '""')");
  at_ = end_;
  return {};
}

/// Makes one quote of each pair, and LF of each line break.
std::string_view CsvSplitter::unquote(std::string_view written) {
  char* const first = batch_.memory.take<char>(written.size());
  char* next = first;
  for (std::size_t at = 0; at < written.size();) {
    const std::size_t special = find_any(written, {at, written.size()}, '"', '\r');
    next = std::copy(written.begin() + at, written.begin() + special, next);
    if (special == written.size()) {
      break;
    }
    *next++ = written[special] == '"' ? '"' : '\n';
    at = written[special] == '"' ? special + 2 : after_line_break(written, special);
  }
  return {first, next};
}

Buffer<std::size_t> find_row_starts(const CsvText& csv, Range rows, Cutting cutting) {
  const std::string_view text = csv.lines.text();
  const std::size_t stretch = 8 * cutting.piece_bytes;
  SharedArena<std::size_t> memory;
  std::vector<std::span<const std::size_t>> guessed((rows.size() + stretch - 1) / stretch);
  const auto limit_of = [&](std::size_t i) {
    return std::min(rows.begin + (i + 1) * stretch, rows.end);
  };

  // Each stretch takes its first line break for the end of a row. If that was inside a quoted cell,
  // the starts mostly fall into step with the true ones a row later.
  tbb::parallel_for(std::size_t{0}, guessed.size(), [&](std::size_t i) {
    const Range own{rows.begin + i * stretch, limit_of(i)};
    const std::size_t first = after_line_break(text, find_any(text, own, '\n', '\r'));
    std::vector<std::size_t> found{first};
    follow_rows(csv, first, own.end, rows.end, found);
    const std::span kept = memory.take(found.size());
    std::ranges::copy(found, kept.begin());
    guessed[i] = kept;
  });

  // From the first true start that a stretch has found too, all its starts are true.
  Buffer<std::size_t> starts;
  starts.push_back(rows.begin);
  for (std::size_t i = 0; i < guessed.size(); ++i) {
    while (starts.back() < limit_of(i)) {
      const auto [same, later] = std::ranges::equal_range(guessed[i], starts.back());
      if (same != later && later != guessed[i].end()) {
        starts.append({later, guessed[i].end()});
      } else {
        follow_rows(csv, starts.back(), starts.back() + 1, rows.end, starts);
      }
    }
  }
  return starts;
}

}  // namespace crosscheck::storage::formats
