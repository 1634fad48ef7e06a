#include "storage/readers/json/framing.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "storage/readers/json/cuts.h"

namespace crosscheck::storage::json {
namespace {

class PieceFramer {
 public:
  PieceFramer(std::string_view text, Range piece, FrameSink& sink)
      : text_(text), sink_(sink), end_(piece.end) {
    advance(piece.begin);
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
  void advance(std::size_t offset) { at_ = skip_blanks(text_, offset); }

  bool record() {
    if (peek() != '{') {
      fail(expected(text_, at_, "a record"), help_for_no_record());
      return false;
    }

    if (std::size_t offset = at_; sink_.read_unframed(offset)) {
      brackets_.reset();
      advance(offset);
      return true;
    }

    Brackets& brackets = brackets_ ? *brackets_ : brackets_.emplace(text_, at_, false);
    brackets.next();
    for (std::size_t depth = 1; depth > 0; depth += brackets.opens() ? 1 : -1) {
      if (!brackets.next()) {
        problem_ = Outline(text_, at_).problem();
        return false;
      }
    }
    sink_.add({at_, brackets.offset() + 1});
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
  std::size_t end_;
  std::optional<SyntaxProblem> problem_;
};

}  // namespace

Framing::Framing(std::string_view text, Cutting cutting)
    : text_(text), is_array_(text.substr(skip_blanks(text, 0)).starts_with('[')) {
  const std::size_t first = is_array_ ? skip_blanks(text, 0) + 1 : 0;
  const MemberEdges records = cutting.applies_to(text.size())
                                  ? find_members(text, first, Edge::start, cutting)
                                  : MemberEdges();

  // The first piece has the first record, so that an array's opening bracket is not alone in it.
  const std::span later = std::span(records.offsets).subspan(records.offsets.empty() ? 0 : 1);
  pieces_ = cut_into_pieces(text, {0, text.size()}, later, cutting);
}

std::optional<SyntaxProblem> Framing::frame(std::size_t piece, FrameSink& sink) const {
  PieceFramer framer(text_, pieces_[piece], sink);
  return is_array_ ? framer.array(piece == 0) : framer.sequence();
}

}  // namespace crosscheck::storage::json
