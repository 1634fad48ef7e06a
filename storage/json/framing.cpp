#include "storage/json/framing.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>

#include "ir/text/source.h"

namespace crosscheck::storage::json {
namespace {

/// The first record that starts in `[from.offset, limit)`, where the scan is at `depth`.
std::optional<Cursor> find_record(std::string_view text, Cursor from, std::size_t limit,
                                  std::ptrdiff_t depth) {
  Brackets brackets(text.substr(0, limit), from);
  while (brackets.next() && brackets.offset() < limit) {
    if (depth == 0 && text[brackets.offset()] == '{') {
      return Cursor{brackets.offset(), brackets.line()};
    }
    depth += brackets.opens() ? 1 : -1;
  }
  return std::nullopt;
}

class PieceFramer {
 public:
  PieceFramer(std::string_view text, Cursor start, std::size_t end, FrameSink& sink)
      : text_(text), sink_(sink), line_(start.line), end_(end) {
    advance(start.offset);
  }

  std::optional<SyntaxProblem> sequence() {
    while (at_ < end_ && record()) {
      if (peek() == ',') {
        fail("a comma follows a record outside an array",
             "put the records between '[' and ']', or remove the commas between them");
        break;
      }
    }
    return problem_;
  }

  std::optional<SyntaxProblem> array(bool is_first_piece) {
    if (is_first_piece) {
      advance(at_ + 1);
      if (peek() == ']') {
        close_array();
        return problem_;
      }
    }

    while ((at_ < end_ || end_ == text_.size()) && record()) {
      if (peek() == ']') {
        close_array();
        break;
      }
      if (peek() != ',') {
        fail(expected(text_, at_, "',' or ']'"),
             at_ == text_.size() ? cut_off_help : "put a comma between records");
        break;
      }
      advance(at_ + 1);
    }
    return problem_;
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  void advance(std::size_t offset) {
    at_ = skip_blanks(text_, offset);
    line_ +=
        at_ == offset + 1 && text_[offset] == '\n' ? 1 : ir::count_line_breaks(text_, offset, at_);
  }

  bool record() {
    if (peek() != '{') {
      fail(expected(text_, at_, "a record"), help_for_no_record());
      return false;
    }

    if (Cursor cursor{at_, line_}; sink_.read_unframed(cursor)) {
      brackets_.reset();
      line_ = cursor.line;
      advance(cursor.offset);
      return true;
    }

    Brackets& brackets = brackets_ ? *brackets_ : brackets_.emplace(text_, Cursor{at_, line_});
    brackets.next();
    for (std::size_t depth = 1; depth > 0; depth += brackets.opens() ? 1 : -1) {
      if (!brackets.next()) {
        problem_ = Outline(text_, at_).problem();
        return false;
      }
    }
    const std::size_t first_line = std::exchange(line_, brackets.line());
    sink_.add({at_, brackets.offset() + 1, first_line, line_});
    advance(brackets.offset() + 1);
    return true;
  }

  const char* help_for_no_record() const {
    if (at_ == text_.size()) {
      return cut_off_help;
    }
    if (peek() == ']' &&
        text_.substr(0, text_.find_last_not_of(" \t\r\n", at_ - 1) + 1).ends_with(',')) {
      return "remove the comma after the last record";
    }
    return peek() == '/'
               ? "JSON has no comments"
               : "a file is a JSON array of records, one record, or one record on each line";
  }

  void close_array() {
    advance(at_ + 1);
    if (at_ < text_.size()) {
      fail(expected(text_, at_, "the end of the file after the array"),
           "put all the records in one array");
    }
  }

  void fail(std::string message, std::string help) {
    const std::size_t offset = at_ < text_.size() ? at_ : text_.find_last_not_of(" \t\r\n") + 1;
    problem_ = {offset, std::move(message), std::move(help)};
  }

  std::string_view text_;
  FrameSink& sink_;
  std::optional<Brackets> brackets_;  // at the end of the last record, if that was framed
  std::size_t at_ = 0;
  std::size_t line_;
  std::size_t end_;
  std::optional<SyntaxProblem> problem_;
};

}  // namespace

Framing::Framing(std::string_view text, std::size_t piece_size)
    : text_(text), is_array_(text.substr(skip_blanks(text, 0)).starts_with('[')), starts_(1) {
  if (text.size() > piece_size) {
    cut(piece_size);
  }
}

void Framing::cut(std::size_t piece_size) {
  const std::size_t count = (text_.size() - 1) / piece_size;
  std::vector<Stretch> stretches(count);
  tbb::parallel_for(std::size_t{0}, count, [&](std::size_t i) {
    stretches[i] = summarize(text_, i * piece_size, piece_size);
  });

  Cursor cursor;
  std::ptrdiff_t depth = is_array_ ? -1 : 0;
  for (const Stretch& stretch : stretches) {
    depth += stretch.depth_change[cursor.in_string ? 1 : 0];
    cursor = {cursor.offset + piece_size, cursor.line + stretch.line_breaks,
              cursor.in_string != stretch.flips_string};
    const std::size_t limit = std::min(cursor.offset + piece_size, text_.size());
    if (const std::optional<Cursor> start = find_record(text_, cursor, limit, depth)) {
      starts_.push_back(*start);
    }
  }
}

std::optional<SyntaxProblem> Framing::frame(std::size_t piece, FrameSink& sink) const {
  PieceFramer framer(text_, starts_[piece], end_of(piece), sink);
  return is_array_ ? framer.array(piece == 0) : framer.sequence();
}

}  // namespace crosscheck::storage::json
