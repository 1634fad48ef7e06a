#include "ir/languages/rules/parse/lexer.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <optional>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"
#include "ir/base/words.h"

namespace crosscheck::ir::rules {
namespace {

constexpr std::array<std::string_view, 8> long_symbols{
    "<<", "->", "==", "!=", "<=", ">=", "&&", "||"};
constexpr std::string_view short_symbols = "(){}[]<>,;:.?=!+-*/%$@&|^~";

bool is_digit(char character) {
  return character >= '0' && character <= '9';
}

bool is_wrong_quote(std::string_view character) {
  return character == "'" || character == "\u201C" || character == "\u201D";
}

std::string help_for_stray(std::string_view character) {
  if (is_wrong_quote(character)) {
    return "write a string between plain double quotes: \"text\"";
  }
  return character == "#" ? "start a comment with '//'" : "remove it";
}

class Lexer {
 public:
  Lexer(std::string_view text, Span start, ErrorLog& errors)
      : text_(text), start_(start), errors_(errors) {}

  std::vector<Token> run() {
    std::vector<Token> tokens;
    std::size_t last_end = 0;
    for (skip_blanks(); at_ < text_.size(); skip_blanks()) {
      const std::size_t begin = at_;
      Token token;
      token.description = std::exchange(description_, {});
      token.kind = scan(token.value);
      token.text = text_.substr(begin, at_ - begin);
      token.span = since(begin);
      token.starts_line = begin == 0 || text_[begin - 1] == '\n';
      tokens.push_back(std::move(token));
      last_end = at_;
    }

    at_ = last_end;  // an error at the end points just after the last token
    tokens.push_back({TokenKind::end, {}, since(at_), false, {}, {}});
    return tokens;
  }

 private:
  char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  std::string_view rest() const { return text_.substr(at_); }

  Span since(std::size_t begin) const {
    return {start_.source, static_cast<std::uint32_t>(start_.begin + begin),
            static_cast<std::uint32_t>(start_.begin + at_)};
  }

  void skip_blanks() {
    while (true) {
      at_ = std::min(text_.find_first_not_of(" \t\r\n\f\v", at_), text_.size());
      if (rest().starts_with("\u00A0")) {
        at_ += 2;
      } else if (rest().starts_with("//")) {
        skip_line_comment();
      } else if (rest().starts_with("/*")) {
        skip_block_comment();
      } else {
        return;
      }
    }
  }

  void skip_line_comment() {
    const std::string_view line = rest().substr(0, rest().find_first_of("\r\n"));
    if (line.starts_with("///") && !line.starts_with("////")) {
      description_.append(trim(line.substr(3))).push_back('\n');
    }
    at_ += line.size();
  }

  void skip_block_comment() {
    at_ += 2;
    const std::size_t close = text_.find("*/", at_);
    if (close == std::string_view::npos) {
      errors_.add(since(at_ - 2), "this comment is never closed", "end it with '*/'");
    }
    at_ = close == std::string_view::npos ? text_.size() : close + 2;
  }

  TokenKind scan(std::string& value) {
    if (is_digit(peek()) || (peek() == '.' && is_digit(peek(1)))) {
      return scan_number();
    }
    if (peek() == '"') {
      return scan_string(value);
    }
    if (peek() == '`') {
      return scan_raw_string(value);
    }
    if (scan_name()) {
      return TokenKind::name;
    }
    if (std::ranges::count(long_symbols, rest().substr(0, 2)) > 0) {
      at_ += 2;
      return TokenKind::symbol;
    }

    const std::size_t begin = at_;
    const char32_t code_point = next_code_point(text_, at_);
    const std::string_view character = text_.substr(begin, at_ - begin);
    if (short_symbols.find(character) != std::string_view::npos) {
      return TokenKind::symbol;
    }
    errors_.add(since(begin),
                fmt::format("unexpected character '{}' (U+{:04X})", character,
                            static_cast<std::uint32_t>(code_point)),
                help_for_stray(character));

    // A string in the wrong quotes is one error, whatever it holds.
    const std::string_view closing = character == "\u201C" ? "\u201D" : character;
    const std::size_t end = rest().substr(0, rest().find('\n')).find(closing);
    if (is_wrong_quote(character) && end != std::string_view::npos) {
      at_ += end + closing.size();
    }
    return TokenKind::broken;
  }

  bool scan_name() {
    const std::size_t begin = at_;
    for (std::size_t next = at_; next < text_.size(); at_ = next) {
      const char32_t code_point = next_code_point(text_, next);
      if (code_point != '_' && !is_letter(code_point) &&
          (at_ == begin || !is_digit_or_mark(code_point))) {
        break;
      }
    }
    return at_ > begin;
  }

  /// An underscore may stand between two digits.
  void skip_digits(bool is_hex) {
    const auto is_one = [=](char c) {
      return is_digit(c) || (is_hex && (c | 0x20) >= 'a' && (c | 0x20) <= 'f');
    };
    while (is_one(peek()) || (peek() == '_' && is_one(peek(1)) && is_one(text_[at_ - 1]))) {
      ++at_;
    }
  }

  TokenKind scan_number() {
    const std::size_t begin = at_;
    const bool is_hex = rest().starts_with("0x");
    TokenKind kind = TokenKind::integer;
    at_ += is_hex ? 2 : 0;
    skip_digits(is_hex);
    if (peek() == '.') {
      kind = TokenKind::floating;
      ++at_;
      skip_digits(is_hex);
    }

    const std::size_t sign = peek(1) == '+' || peek(1) == '-' ? 1 : 0;
    if ((peek() | 0x20) == (is_hex ? 'p' : 'e') && is_digit(peek(1 + sign))) {
      kind = TokenKind::floating;
      at_ += 1 + sign;
      skip_digits(false);
    }

    if (scan_name()) {
      errors_.add(
          since(begin),
          fmt::format("'{}' is neither a number nor a name", text_.substr(begin, at_ - begin)),
          "write numbers in decimal or after '0x', and start names with a letter");
      return TokenKind::broken;
    }
    return kind;
  }

  TokenKind scan_string(std::string& value) {
    const std::size_t begin = at_++;
    bool sound = true;
    while (at_ < text_.size() && peek() != '"' && peek() != '\n' && peek() != '\r') {
      if (peek() == '\\') {
        sound &= scan_escape(value);
      } else {
        value += text_[at_++];
      }
    }
    if (peek() != '"') {
      errors_.add(since(begin), "this string is not closed on its line", "end it with '\"'");
      return TokenKind::broken;
    }

    ++at_;
    if (sound && first_invalid_utf8(value) != std::string::npos) {
      errors_.add(since(begin), "the escapes of this string do not form valid UTF-8",
                  "write the character itself, or '\\u' and its code");
      sound = false;
    }
    return sound ? TokenKind::string : TokenKind::broken;
  }

  TokenKind scan_raw_string(std::string& value) {
    const std::size_t begin = at_++;
    const std::size_t close = text_.find('`', at_);
    if (close == std::string_view::npos) {
      errors_.add(since(begin), "this string is never closed", "end it with '`'");
      at_ = text_.size();
      return TokenKind::broken;
    }
    value = text_.substr(at_, close - at_);
    std::erase(value, '\r');  // so that a file means the same with any line ends
    at_ = close + 1;
    return TokenKind::string;
  }

  bool scan_escape(std::string& value) {
    constexpr std::string_view letters = "abfnrtv\\\"";
    constexpr std::string_view meanings = "\a\b\f\n\r\t\v\\\"";

    const std::size_t begin = at_++;
    const char letter = peek();
    if (const std::size_t index = letters.find(letter); index != std::string_view::npos) {
      value += meanings[index];
      ++at_;
      return true;
    }

    if (letter == 'u' || letter == 'U') {
      const std::optional<std::uint32_t> code = scan_digits(1, letter == 'u' ? 4 : 8, 16);
      if (code && *code <= 0x10FFFF && (*code < 0xD800 || *code > 0xDFFF)) {
        append_code_point(value, *code);
        return true;
      }
    } else {
      const std::optional<std::uint32_t> byte =
          letter == 'x' ? scan_digits(1, 2, 16) : scan_digits(0, 3, 8);
      if (byte && *byte <= 0xFF) {
        value += static_cast<char>(*byte);
        return true;
      }
    }
    errors_.add(since(begin), "this is not a valid escape",
                R"(write '\\' for a backslash, or put the text between back-ticks)");
    return false;
  }

  std::optional<std::uint32_t> scan_digits(std::size_t skipped, std::size_t count, int base) {
    const std::string_view digits = rest().substr(skipped, count);
    std::uint32_t number = 0;
    const char* end = std::from_chars(digits.begin(), digits.end(), number, base).ptr;
    if (digits.size() != count || end != digits.end()) {
      return std::nullopt;
    }
    at_ += skipped + count;
    return number;
  }

  std::string_view text_;
  Span start_;
  ErrorLog& errors_;
  std::size_t at_ = 0;
  std::string description_;  // for the next token
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, Span start, ErrorLog& errors) {
  return Lexer(text, start, errors).run();
}

}  // namespace crosscheck::ir::rules
