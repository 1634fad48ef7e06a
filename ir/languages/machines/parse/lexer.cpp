#include "ir/languages/machines/parse/lexer.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>

#include "ir/base/utf8.h"

namespace crosscheck::ir::machines {
namespace {

using Kind = Token::Kind;

/// Those that start with another come before it.
constexpr std::array symbols{
    "<<->>", "/<<:", "+->>", "-->>", ">->>", ">+>>", "<<->", "<->>", "<=>",  "<->",  "<--", "<<|",
    "<<:",   "/<:",  "|->",  "|>>",  "+->",  "-->",  ">+>",  ">->",  "/|\\", "\\|/", "=>",  "==",
    "<=",    ">=",   "/=",   "/:",   "<:",   "<|",   "<+",   "<-",   "->",   "|>",   "><",  "\\/",
    "/\\",   "..",   ":=",   "::",   "**",   "||",   "&",    "=",    "<",    ">",    ":",   "+",
    "-",     "*",    "/",    "\\",   "^",    "~",    "'",    ";",    ",",    ".",    "|",   "!",
    "#",     "%",    "(",    ")",    "[",    "]",    "{",    "}"};

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_hexadecimal(char c) {
  return std::isxdigit(static_cast<unsigned char>(c)) != 0;
}

class Lexer {
 public:
  Lexer(std::string_view text, std::uint32_t source, ErrorLog& errors)
      : text_(text), source_(source), errors_(errors) {}

  Token next() {
    skip_blanks();
    begin_ = at_;
    Token token = at_ < text_.size() ? this->token() : Token();
    token.span = span();
    return token;
  }

 private:
  Token token() {
    if (is_digit(peek())) {
      return number();
    }
    if (word_character() > 0) {
      while (const std::size_t length = word_character()) {
        at_ += length;
      }
      return {Kind::word, taken()};
    }
    if (accept("```")) {
      quoted("```");
      return {Kind::symbol, "```"};
    }
    for (const std::string_view quote : {"'''", "\"", "`"}) {
      if (accept(quote)) {
        return {quote == "`" ? Kind::quoted_name : Kind::string, quoted(quote)};
      }
    }
    if (std::ranges::none_of(symbols, [&](const char* symbol) { return accept(symbol); })) {
      next_code_point(text_, at_);
    }
    return {Kind::symbol, taken()};
  }

  /// The length of a letter, digit or '_'. UTF-8 that starts with 0xE2 holds signs, not letters.
  std::size_t word_character() const {
    const auto byte = static_cast<unsigned char>(peek());
    return std::isalnum(byte) != 0 || byte == '_' || (byte >= 0x80 && byte != 0xC2 && byte != 0xE2)
               ? 1
               : 0;
  }

  Token number() {
    const auto digits = [&] {
      while (is_digit(peek())) {
        ++at_;
      }
    };
    if (peek() == '0' && peek(1) == 'x' && is_hexadecimal(peek(2))) {
      return hexadecimal();
    }
    digits();
    const bool is_real = peek() == '.' && is_digit(peek(1));
    if (is_real) {
      ++at_;
      digits();
      const std::size_t sign = peek(1) == '-' || peek(1) == '+' ? 1 : 0;
      at_ += (peek() == 'e' || peek() == 'E') && is_digit(peek(1 + sign)) ? 1 + sign : 0;
      digits();
    }
    return {is_real ? Kind::real : Kind::integer, taken()};
  }

  /// Its text is decimal, like that of any integer.
  Token hexadecimal() {
    for (at_ += 2; is_hexadecimal(peek());) {
      ++at_;
    }
    std::int64_t value = 0;
    if (std::from_chars(text_.data() + begin_ + 2, text_.data() + at_, value, 16).ec !=
        std::errc()) {
      errors_.abandon(span(), "this number is out of range", "integers have 64 bits");
    }
    return {Kind::integer, std::to_string(value)};
  }

  /// A backslash before any other character stays, as patterns need.
  std::string quoted(std::string_view quote) {
    constexpr std::string_view escapes = "\"'`\\nrt";
    std::string value;
    while (!accept(quote)) {
      if (at_ == text_.size() || (peek() == '\n' && quote.size() == 1)) {
        errors_.abandon(span(), "this quote is not closed", "close it on the same line");
      }
      at_ += peek() == '\r' && peek(1) == '\n' && quote.size() > 1 ? 1 : 0;
      const std::size_t escape = peek() == '\\' ? escapes.find(peek(1)) : std::string_view::npos;
      value += escape == std::string_view::npos ? peek() : "\"'`\\\n\r\t"[escape];
      at_ += escape == std::string_view::npos ? 1 : 2;
    }
    return value;
  }

  void skip_blanks() {
    while (at_ < text_.size()) {
      begin_ = at_;
      if (accept("//")) {
        at_ = std::min(text_.find_first_of("\r\n", at_), text_.size());
      } else if (accept("/*")) {
        if (text_.find("*/", at_) == std::string_view::npos) {
          errors_.abandon(span(), "this comment is not closed", "add '*/'");
        }
        at_ = text_.find("*/", at_) + 2;
      } else if (std::isspace(static_cast<unsigned char>(peek())) != 0) {
        ++at_;
      } else if (!accept("\u00A0")) {
        return;
      }
    }
  }

  char peek(std::size_t ahead = 0) const {
    return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
  }

  bool accept(std::string_view wanted) {
    const bool is_there = text_.substr(at_).starts_with(wanted);
    at_ += is_there ? wanted.size() : 0;
    return is_there;
  }

  std::string taken() const { return std::string(text_.substr(begin_, at_ - begin_)); }
  Span span() const {
    return {source_, static_cast<std::uint32_t>(begin_), static_cast<std::uint32_t>(at_)};
  }

  std::string_view text_;
  std::uint32_t source_;
  ErrorLog& errors_;
  std::size_t begin_ = 0;
  std::size_t at_ = 0;
};

}  // namespace

std::vector<Token> tokenize(std::string_view text, std::uint32_t source, ErrorLog& errors) {
  Lexer lexer(text, source, errors);
  std::vector<Token> tokens;
  do {
    tokens.push_back(lexer.next());
  } while (tokens.back().kind != Kind::end);
  return tokens;
}

}  // namespace crosscheck::ir::machines
