#include "storage/readers/tables/csv.h"

#include <algorithm>
#include <optional>
#include <tuple>

#include <fmt/format.h>
#include <oneapi/tbb/parallel_invoke.h>

#include "ir/base/utf8.h"
#include "ir/source/source.h"
#include "storage/readers/tables/csv_splitter.h"
#include "storage/readers/tables/grid.h"
#include "storage/values/packed.h"

namespace crosscheck::storage::formats {
namespace {

constexpr std::size_t npos = std::string_view::npos;

/// The rows that the header is sought among, as far as they are sound.
struct FirstRows {
  FirstRows(const CsvText& csv, Range all, const Sheet& sheet, std::size_t header_line) {
    CsvSplitter splitter(csv, all, batch);
    while (!splitter.is_done() && !is_enough_for_header(batch.records, sheet, header_line)) {
      const std::size_t width = splitter.split_row();
      widths.resize(batch.records.size(), width);
      ends.resize(batch.records.size(), splitter.offset());
    }
    problem = splitter.problem;
    end = splitter.offset();
  }

  Batch batch;
  std::vector<std::size_t> widths;  // of the rows, with their empty cells
  std::vector<std::size_t> ends;    // with their line breaks
  std::optional<Diagnostic> problem;
  std::size_t end = 0;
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
char find_separator(const Input& input, const Sheet& sheet, Range all) {
  using Score = std::tuple<std::size_t, std::size_t, std::size_t>;
  std::vector<std::pair<Score, char>> scores;
  std::optional<Diagnostic> problem;
  for (const char separator : {',', ';', '\t', '|', ':'}) {
    const FirstRows first({input.path, *sheet.lines, separator}, all, sheet, 0);
    const std::vector<Datum>& rows = first.batch.records;
    if (!problem && separator != ':' && rows.size() <= 1) {
      problem = first.problem;
    }
    if (rows.empty()) {
      continue;
    }

    const Header header = find_header(rows, sheet, input.wanted, input.settings().header_row);
    if (header.row >= rows.size() || rows[header.row].children.size() < 2) {
      continue;
    }
    const bool is_doubtful =
        separator == ':' || ((header.is_absent || header.row > 0) &&
                             is_punctuation(separator, sheet.lines->text().substr(0, first.end)));
    if (!is_doubtful || header.known >= Header::convincing) {
      const std::size_t width = first.widths[header.row];
      scores.push_back({{header.known, std::ranges::count(first.widths, width), width}, separator});
    }
  }
  if (scores.empty() && problem) {
    throw InputError(*problem);
  }

  std::ranges::stable_sort(scores, std::greater(), &std::pair<Score, char>::first);
  if (scores.size() > 1 && scores[0].first == scores[1].first) {
    throw InputError(
        ir::error_at({input.path, sheet.lines->text()}, all.begin, 1,
                     fmt::format("the cells could be separated by '{}' or by '{}'",
                                 scores[0].second, scores[1].second),
                     "set 'separator' in the file's source, or give --separator to init"));
  }

  // One column, whose commas are then text.
  return scores.empty() ? '\t' : scores.front().second;
}

void refuse_zero_byte(const std::string& path, std::string_view text) {
  if (const std::size_t zero = text.find('\0'); zero != npos) {
    throw InputError(ir::error_at({path, text}, zero, 1, "the text holds a zero byte",
                                  "save the file again, as CSV"));
  }
}

class CsvParser final : public PieceParser {
 public:
  CsvParser(const CsvText& csv, const FirstRows& first, const Header& header, Document& document)
      : csv_(csv),
        document_(document),
        columns_(first.batch.records, header, document.sheets.front(), document),
        width_(first.widths[header.row]) {
    document.layout += Packer().number(width_).text({&csv.separator, 1}).bytes;
  }

  void parse(std::size_t piece, Batch& batch) const override {
    CsvSplitter(csv_, document_.pieces[piece].range, batch).split_all();
    refuse_wide_rows(batch.records);
    columns_.make_records(batch);
  }

 private:
  void refuse_wide_rows(std::span<const Datum> rows) const {
    const Sheet& sheet = document_.sheets.front();
    std::vector<Diagnostic> errors;
    for (const Datum& row : rows) {
      if (const Datum& last = row.children.back(); last.column >= width_ && errors.size() < 20) {
        errors.push_back(document_.error_at(
            sheet, last,
            fmt::format("this row has {} cells, but the first, on line {}, has {}", last.column + 1,
                        sheet.header_line, width_),
            fmt::format("put a cell that holds '{}' between double quotes, or set 'separator' or "
                        "'header_row'",
                        csv_.separator)));
      }
    }
    if (!errors.empty()) {
      throw InputError(std::move(errors));
    }
  }

  CsvText csv_;
  const Document& document_;
  TableColumns columns_;
  std::size_t width_;
};

}  // namespace

void open_csv(const Input& input, Document& document) {
  if (input.file.text().starts_with("PK\3\4")) {
    throw InputError(ir::error_in(input.path, "this is a workbook or an archive, not text",
                                  "rename it to end in .xlsx"));
  }
  std::string_view text = document.decode(input);

  // The mark that DOS put at the end, and Excel's own way to name the separator.
  text.remove_suffix(text.ends_with('\x1a') ? 1 : 0);
  Range all{0, text.size()};
  const std::string_view first_line = text.substr(0, text.find_first_of("\r\n"));
  const std::size_t hint = ir::to_lower(first_line.substr(0, 5)).find("sep=");
  if (hint != npos && first_line.size() == 5 + 2 * hint) {
    document.separator = first_line[hint + 4];
    all.begin = first_line.size();
  }

  Sheet sheet;
  tbb::parallel_invoke([&] { refuse_zero_byte(input.path, text); },
                       [&] { sheet.lines = &document.index_lines(text); });
  if (!input.settings().separator.empty()) {
    document.separator = input.settings().separator.front();
  } else if (document.separator == 0) {
    document.separator = find_separator(input, sheet, all);
  }

  const CsvText csv{document.path, *sheet.lines, document.separator};
  const FirstRows first(csv, all, sheet, input.settings().header_row);
  if (first.problem) {
    throw InputError(*first.problem);
  }
  if (first.batch.records.empty()) {
    return;
  }

  document.sheets.push_back(sheet);
  const Header header =
      find_header(first.batch.records, sheet, input.wanted, input.settings().header_row);
  document.parser = std::make_unique<CsvParser>(csv, first, header, document);

  const Range rows{
      header.is_absent ? first.batch.records[header.row].range.begin : first.ends[header.row],
      all.end};
  const Buffer<std::size_t> starts = input.cutting.applies_to(rows.size())
                                         ? find_row_starts(csv, rows, input.cutting)
                                         : Buffer<std::size_t>();
  for (const Range range : cut_into_pieces(text, rows, starts, input.cutting)) {
    document.pieces.push_back({.sheet = 0, .bytes = range.in(text), .range = range});
  }
}

}  // namespace crosscheck::storage::formats
