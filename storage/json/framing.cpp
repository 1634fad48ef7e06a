#include "storage/json/framing.h"

#include <algorithm>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>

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
  PieceFramer(std::string_view text, Cursor start, std::size_t end)
      : text_(text), brackets_(text, start), at_(skip_blanks(text, start.offset)), end_(end) {}

  FramedPiece sequence() && {
    while (at_ < end_ && record()) {
      if (peek() == ',') {
        fail("a comma follows a record outside an array",
             "put the records between '[' and ']', or remove the commas between them");
        break;
      }
    }
    return std::move(piece_);
  }

  FramedPiece array(bool is_first_piece) && {
    if (is_first_piece) {
      brackets_.next();
      advance(at_ + 1);
      if (peek() == ']') {
        close_array();
        return std::move(piece_);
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
    return std::move(piece_);
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  void advance(std::size_t offset) { at_ = skip_blanks(text_, offset); }

  bool record() {
    if (peek() != '{') {
      fail(expected(text_, at_, "a record"), help_for_no_record());
      return false;
    }

    brackets_.next();
    const std::size_t line = brackets_.line();
    for (std::size_t depth = 1; depth > 0; depth += brackets_.opens() ? 1 : -1) {
      if (!brackets_.next()) {
        piece_.problem = Outline(text_, at_).problem();
        return false;
      }
    }
    piece_.frames.push_back({at_, brackets_.offset() + 1, line, brackets_.line()});
    advance(brackets_.offset() + 1);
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
    piece_.problem = {offset, std::move(message), std::move(help)};
  }

  std::string_view text_;
  Brackets brackets_;
  std::size_t at_;
  std::size_t end_;
  FramedPiece piece_;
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

FramedPiece Framing::frame(std::size_t piece) const {
  PieceFramer framer(text_, starts_[piece],
                     piece + 1 < pieces() ? starts_[piece + 1].offset : text_.size());
  return is_array_ ? std::move(framer).array(piece == 0) : std::move(framer).sequence();
}

}  // namespace crosscheck::storage::json
