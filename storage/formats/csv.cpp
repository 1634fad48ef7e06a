// CSV and TSV, as spreadsheets and people write them.

#include <algorithm>
#include <limits>
#include <optional>
#include <tuple>

#include <fmt/format.h>

#include "ir/text/source.h"
#include "ir/text/utf8.h"
#include "ir/text/words.h"
#include "storage/formats/code_page.h"
#include "storage/formats/grid.h"

namespace crosscheck::storage::formats {
namespace {

constexpr std::size_t npos = std::string_view::npos;

class Splitter {
 public:
  Splitter(const ir::SourceView& source, char separator)
      : source_(source),
        text_(source.text),
        separator_(separator),
        at_(source.known_offset),
        line_(static_cast<std::uint32_t>(source.known_line)) {}

  /// Stops early at a problem.
  void split(std::size_t most_rows) {
    while (at_ < text_.size() && grid.size() < most_rows && !problem) {
      row();
    }
  }

  /// Throws InputError.
  void split_all() {
    split(std::numeric_limits<std::size_t>::max());
    if (problem) {
      throw InputError(*problem);
    }
  }

  std::string_view text_read() const { return text_.substr(0, at_); }

  Grid grid;
  std::vector<std::size_t> widths;  // of its rows, with their empty cells
  std::optional<Diagnostic> problem;

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\n'; }
  bool is_at_cell_end() const { return peek() == separator_ || peek() == '\n' || peek() == '\r'; }

  void row() {
    Datum row{.kind = Datum::Kind::map, .line = line_};
    counted_ = {at_, 1};
    ColumnId index = 0;
    do {
      Datum cell{Datum::Kind::cell, index++, line_, position()};
      cell.text = ir::trim(this->cell());
      if (!cell.text.empty()) {
        row.children.push_back(std::move(cell));
      }
    } while (peek() == separator_ && ++at_ > 0);

    skip_line_break();
    if (!row.children.empty()) {
      grid.push_back(std::move(row));
      widths.push_back(index);
    }
  }

  std::uint32_t position() {
    counted_ = {at_, counted_.second +
                         ir::count_code_points(text_.substr(counted_.first, at_ - counted_.first))};
    return static_cast<std::uint32_t>(counted_.second);
  }

  void skip_line_break() {
    at_ += text_.substr(at_).starts_with("\r\n") ? 2 : 1;
    ++line_;
    counted_ = {at_, 1};
  }

  void skip_spaces() {
    while (peek() == ' ' && separator_ != ' ') {
      ++at_;
    }
  }

  std::string_view plain(std::size_t begin) {
    while (!is_at_cell_end()) {
      ++at_;
    }
    return text_.substr(begin, at_ - begin);
  }

  std::string_view cell() {
    skip_spaces();
    if (peek() == '"') {
      return quoted();
    }
    // How a spreadsheet is told to keep the zeros of ="003".
    const std::string_view text = plain(at_);
    const bool is_formula = text.starts_with("=\"") && text.find('"', 2) == text.size() - 1;
    return is_formula ? text.substr(2, text.size() - 3) : text;
  }

  std::string_view quoted() {
    const std::size_t begin = at_++;
    const std::uint32_t first_line = line_;
    unquoted_.clear();
    while (at_ < text_.size() && (peek() != '"' || text_.substr(at_).starts_with("\"\""))) {
      if (peek() == '\n' || peek() == '\r') {
        unquoted_ += '\n';
        skip_line_break();
      } else {
        unquoted_ += peek();
        at_ += peek() == '"' ? 2 : 1;
      }
    }

    const bool is_closed = at_ < text_.size();
    at_ += is_closed ? 1 : 0;
    skip_spaces();
    if (is_closed && is_at_cell_end()) {
      return unquoted_;
    }
    // A cell that merely starts with a quotation, if that cannot have swallowed another cell.
    if (is_closed && line_ == first_line && unquoted_.find(separator_) == npos) {
      return plain(begin);
    }
    problem = ir::error_at(
        source_, begin, 1,
        is_closed
            ? fmt::format("the quote that opens this cell closes in the middle of one, on line {}",
                          line_)
            : "the quote that opens this cell is never closed",
        R"(close the cell with '"', and write a quote inside it as '""')");
    at_ = text_.size();
    return {};
  }

  ir::SourceView source_;
  std::string_view text_;
  char separator_;
  std::size_t at_;
  std::uint32_t line_;
  std::pair<std::size_t, std::size_t> counted_;  // an offset in this line, and its position
  std::string unquoted_;
};

/// In prose, a blank follows each.
bool is_punctuation(char separator, std::string_view text) {
  for (std::size_t at = 0; (at = text.find(separator, at) + 1) != 0 && at < text.size();) {
    if (text[at] != ' ' && text[at] != '\r' && text[at] != '\n') {
      return false;
    }
  }
  return separator == ',' || separator == ';';
}

/// The right separator gives a header with known names, and rows that are no wider.
char find_separator(const Input& input, const ir::SourceView& source) {
  using Score = std::tuple<std::size_t, std::size_t, std::size_t>;
  std::vector<std::pair<Score, char>> scores;
  std::optional<Diagnostic> problem;
  for (const char separator : {',', ';', '\t', '|', ':'}) {
    Splitter splitter(source, separator);
    splitter.split(rows_sampled);
    if (!problem && separator != ':' && splitter.grid.size() <= 1) {
      problem = splitter.problem;
    }
    if (splitter.grid.empty()) {
      continue;
    }
    const Header header = find_header(splitter.grid, input.wanted, input.settings().header_row);
    if (header.row >= splitter.grid.size() || splitter.grid[header.row].children.size() < 2) {
      continue;
    }
    const bool is_doubtful = separator == ':' || ((header.is_absent || header.row > 0) &&
                                                  is_punctuation(separator, splitter.text_read()));
    if (!is_doubtful || header.known >= Header::convincing) {
      const std::size_t width = splitter.widths[header.row];
      scores.push_back(
          {{header.known, std::ranges::count(splitter.widths, width), width}, separator});
    }
  }
  if (scores.empty() && problem) {
    throw InputError(*problem);
  }

  std::ranges::stable_sort(scores, std::greater(), &std::pair<Score, char>::first);
  if (scores.size() > 1 && scores[0].first == scores[1].first) {
    throw InputError(
        ir::error_at(source, source.known_offset, 1,
                     fmt::format("the cells could be separated by '{}' or by '{}'",
                                 scores[0].second, scores[1].second),
                     "set 'separator' in the file's source, or give --separator to init"));
  }
  // One column, whose commas are then text.
  return scores.empty() ? '\t' : scores.front().second;
}

void refuse_wide_rows(const Splitter& splitter, const Header& header, const Sheet& sheet,
                      const Document& document) {
  std::vector<Diagnostic> errors;
  for (std::size_t row = header.row + 1; row < splitter.grid.size() && errors.size() < 20; ++row) {
    const Datum& last = splitter.grid[row].children.back();
    if (last.column >= splitter.widths[header.row]) {
      errors.push_back(document.error_at(
          sheet, last,
          fmt::format("this row has {} cells, but the first, on line {}, has {}", last.column + 1,
                      splitter.grid[header.row].line, splitter.widths[header.row]),
          fmt::format("put a cell that holds '{}' between double quotes, or set 'separator' or "
                      "'header_row'",
                      document.separator)));
    }
  }
  if (!errors.empty()) {
    throw InputError(std::move(errors));
  }
}

}  // namespace

Grid split_csv(const ir::SourceView& source, char separator) {
  Splitter splitter(source, separator);
  splitter.split_all();
  return std::move(splitter.grid);
}

void parse_csv(const Input& input, Document& document) {
  if (input.file.text().starts_with("PK\3\4")) {
    throw InputError(ir::error_in(input.path, "this is a workbook or an archive, not text",
                                  "rename it to end in .xlsx"));
  }
  const std::string text = decode_text(input, document);
  if (const std::size_t zero = text.find('\0'); zero != npos) {
    throw InputError(ir::error_at({input.path, text}, zero, 1, "the text holds a zero byte",
                                  "save the file again, as CSV"));
  }

  // Excel's own way to name the separator, and the mark that DOS put at the end.
  ir::SourceView source{
      input.path, std::string_view(text).substr(0, text.size() - (text.ends_with('\x1a') ? 1 : 0))};
  const std::string_view first_line = source.text.substr(0, source.text.find_first_of("\r\n"));
  const std::size_t hint = ir::to_lower(first_line.substr(0, 5)).find("sep=");
  if (hint != npos && first_line.size() == 5 + 2 * hint) {
    document.separator = first_line[hint + 4];
    source.known_offset = first_line.size();
  }
  if (!input.settings().separator.empty()) {
    document.separator = input.settings().separator.front();
  } else if (document.separator == 0) {
    document.separator = find_separator(input, source);
  }

  Splitter splitter(source, document.separator);
  splitter.split_all();
  if (!splitter.grid.empty()) {
    Sheet& sheet = document.sheets.emplace_back();
    const Header header = find_header(splitter.grid, input.wanted, input.settings().header_row);
    refuse_wide_rows(splitter, header, sheet, document);
    fill_sheet(std::move(splitter.grid), header, sheet, document);
  }
}

}  // namespace crosscheck::storage::formats
