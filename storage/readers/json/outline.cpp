#include "storage/readers/json/outline.h"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <exception>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"

namespace crosscheck::storage::json {
namespace {

bool is_word_character(char character) {
  return std::isalnum(static_cast<unsigned char>(character)) != 0 || character == '_';
}

std::string_view word_at(std::string_view text, std::size_t offset) {
  const std::string_view rest = text.substr(offset, 30);
  return rest.substr(0, std::ranges::find_if_not(rest, is_word_character) - rest.begin());
}

/// Ends the walk; the problem is already recorded.
struct Stop : std::exception {};

}  // namespace

std::string expected(std::string_view text, std::size_t offset, std::string_view what) {
  if (offset >= text.size()) {
    return fmt::format("expected {}, found the end of the file", what);
  }
  std::size_t end = offset + word_at(text, offset).size();
  if (end == offset) {
    ir::next_code_point(text, end);
  }
  return fmt::format("expected {}, found '{}'", what, text.substr(offset, end - offset));
}

class Outline::Walker {
 public:
  Walker(Outline& outline, std::size_t offset, std::size_t depth_limit)
      : outline_(outline), text_(outline.text_), max_depth_(depth_limit), at_(offset) {}

  // value = object | array | string | number | "true" | "false" | "null"
  std::uint32_t value(std::size_t key, std::size_t depth) {
    const auto index = static_cast<std::uint32_t>(outline_.parts_.size());
    outline_.parts_.push_back({at_, at_, key, {}});

    const std::string_view word = word_at(text_, at_);
    if (peek() == '{' || peek() == '[') {
      container(index, depth + 1);
    } else if (peek() == '"') {
      string();
    } else if (peek() == '-' || is_digit()) {
      number();
    } else if (word == "true" || word == "false" || word == "null") {
      at_ += word.size();
    } else {
      fail_expected("a value",
                    "write a string between double quotes, a number, true, false or null");
    }
    outline_.parts_[index].end = at_;
    return index;
  }

 private:
  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  bool is_digit() const { return peek() >= '0' && peek() <= '9'; }

  bool accept(std::string_view any_of) {
    const bool found = any_of.find(peek()) != std::string_view::npos;
    at_ += found ? 1 : 0;
    return found;
  }

  void blanks() { last_token_end_ = std::exchange(at_, skip_blanks(text_, at_)); }

  // object = "{" [ string ":" value { "," string ":" value } ] "}"
  // array = "[" [ value { "," value } ] "]"
  void container(std::uint32_t index, std::size_t depth) {
    if (depth > max_depth_) {
      fail(at_, fmt::format("the record nests more than {} levels deep", max_depth_),
           "give the inner records IDs, and link to them");
    }
    const bool is_object = text_[at_++] == '{';
    const std::string_view closing = is_object ? "}" : "]";

    blanks();
    for (bool more = !accept(closing); more; more = !accept(closing)) {
      if (!outline_.parts_[index].children.empty()) {
        separator(closing);
      }
      const std::size_t begin = at_;
      if (is_object) {
        key();
      }
      const std::uint32_t child = value(begin, depth);
      outline_.parts_[index].children.push_back(child);
      blanks();
    }
  }

  void separator(std::string_view closing) {
    if (!accept(",")) {
      fail_unfinished(fmt::format("',' or '{}'", closing),
                      peek() == '}' || peek() == ']'
                          ? "the brackets do not match"
                          : "add it, or escape a quote inside a string as \\\"");
    }
    const std::size_t comma = at_ - 1;
    blanks();
    if (peek() == closing[0]) {
      fail(comma, fmt::format("a comma comes last before '{}'", closing), "remove it");
    }
  }

  void key() {
    if (peek() != '"') {
      fail_unfinished("a key", "write a key between double quotes");
    }
    string();
    blanks();
    if (!accept(":")) {
      fail_unfinished("':' after the key", "add it");
    }
    blanks();
  }

  void string() {
    const std::size_t begin = at_++;
    std::size_t unchecked = at_;
    while (peek() != '"') {
      if (at_ == text_.size() || peek() == '\n' || peek() == '\r') {
        fail(begin, "this string is not closed on its line",
             at_ == text_.size() ? cut_off_help
                                 : "close it with '\"', or write a line break as \\n");
      }
      if (static_cast<unsigned char>(peek()) < ' ') {
        fail(at_, "a string holds a control character",
             "write it as an escape, such as \\t for a tab");
      }
      if (text_[at_++] == '\\') {
        // In a code page such as CP932, this byte may be half of a character.
        require_utf8_from(std::exchange(unchecked, at_));
        escape();
      }
    }

    require_utf8_from(unchecked);
    ++at_;
  }

  void require_utf8_from(std::size_t begin) {
    const std::size_t invalid = ir::first_invalid_utf8(text_.substr(begin, at_ - begin));
    if (invalid != std::string_view::npos) {
      fail(begin + invalid, "the text is not valid UTF-8", "save the file as UTF-8 or UTF-16");
    }
  }

  void escape() {
    const std::size_t begin = at_ - 1;
    if (at_ == text_.size() || accept("\"\\/bfnrt")) {
      return;
    }
    const std::optional<std::uint32_t> unit = code_unit();
    if (!unit) {
      fail(begin, "this is not a valid escape", R"(write a backslash as \\)");
    }
    if (*unit >= 0xD800 && *unit <= 0xDFFF &&
        (*unit >= 0xDC00 || !accept("\\") || code_unit().value_or(0) >> 10U != 0xDC00 >> 10U)) {
      fail(begin, "this escape is half of a surrogate pair", "write the character itself");
    }
  }

  std::optional<std::uint32_t> code_unit() {
    if (!accept("u")) {
      return std::nullopt;
    }
    const std::string_view digits = text_.substr(at_, 4);
    std::uint32_t unit = 0;
    if (std::from_chars(digits.begin(), digits.end(), unit, 16).ptr != digits.begin() + 4) {
      return std::nullopt;
    }
    at_ += digits.size();
    return unit;
  }

  // number = [ "-" ] ( "0" | digits ) [ "." digits ] [ ( "e" | "E" ) [ "+" | "-" ] digits ]
  void number() {
    const std::size_t begin = at_;
    accept("-");
    if (!accept("0")) {
      digits();
    } else if (is_digit()) {
      fail(begin, "a number starts with a needless zero",
           "remove it, or write the value as a string");
    }

    const std::size_t integer_end = at_;
    if (accept(".")) {
      digits();
    }
    if (accept("eE")) {
      accept("+-");
      digits();
    }

    const std::string_view written = text_.substr(begin, at_ - begin);
    std::int64_t integer = 0;
    if (at_ == integer_end &&
        std::from_chars(written.begin(), written.end(), integer).ec == std::errc()) {
      return;
    }
    if (is_too_large(written)) {
      fail(begin, "this number is too large", "stay below 1.79e308");
    }
    if (at_ == integer_end) {
      outline_.long_integer_ends_.push_back(at_);
    }
  }

  /// from_chars also refuses a number that is merely too small, which reads as 0.
  static bool is_too_large(std::string_view number) {
    double value = 0;
    return std::from_chars(number.begin(), number.end(), value).ec != std::errc() &&
           number.find('-', 1) == std::string_view::npos;
  }

  void digits() {
    if (!is_digit()) {
      fail_expected("a digit", "write a number like -12.5e3");
    }
    while (is_digit()) {
      ++at_;
    }
  }

  /// In JSON Lines a line that breaks off is followed by the next record: blame the broken line.
  [[noreturn]] void fail_unfinished(std::string_view what, const char* help) {
    if (peek() == '{' && last_token_end_ < at_ &&
        (text_[at_ - 1] == '\n' || text_[at_ - 1] == '\r')) {
      fail(last_token_end_, fmt::format("expected {}, found the next record", what),
           "this line seems to be cut off");
    }
    fail_expected(what, help);
  }

  [[noreturn]] void fail_expected(std::string_view what, const char* help) {
    if (at_ == text_.size()) {
      fail(text_.find_last_not_of(" \t\r\n") + 1, expected(text_, at_, what), cut_off_help);
    }
    fail(at_, expected(text_, at_, what), peek() == '/' ? "JSON has no comments" : help);
  }

  [[noreturn]] void fail(std::size_t offset, std::string message, std::string help) {
    outline_.problem_ = {offset, std::move(message), std::move(help)};
    throw Stop();
  }

  Outline& outline_;
  std::string_view text_;
  std::size_t max_depth_;
  std::size_t at_;
  std::size_t last_token_end_ = 0;
};

Outline::Outline(std::string_view text, std::size_t offset, std::size_t depth_limit) : text_(text) {
  try {
    Walker(*this, offset, depth_limit).value(offset, 0);
  } catch (const Stop&) {
    parts_.resize(1);
  }
}

const Outline::Part& Outline::at(std::span<const std::uint32_t> path) const {
  const Part* part = &parts_.front();
  if (!problem_) {
    for (const std::uint32_t position : path) {
      part = &parts_[part->children[position]];
    }
  }
  return *part;
}

std::string Outline::with_long_integers_as_floats() const {
  std::string text;
  std::size_t copied = parts_.front().begin;
  for (const std::size_t end : long_integer_ends_) {
    text.append(text_.substr(copied, end - copied)).append(".0");
    copied = end;
  }
  return text.append(text_.substr(copied, parts_.front().end - copied));
}

}  // namespace crosscheck::storage::json
