// Splits a definitions file into tokens. There are no reserved words: the parser decides by place.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ir/source/source.h"

namespace crosscheck::ir::rules {

enum class TokenKind : std::uint8_t {
  name,
  symbol,
  integer,
  floating,
  string,
  broken,  // its error is already reported
  end,
};

struct Token {
  TokenKind kind = TokenKind::end;
  std::string_view text;  ///< As written; a view of the source.
  Span span;
  bool starts_line = false;
  std::string value;        ///< Of a string, with its escapes read.
  std::string description;  ///< The `///` comments before it, a line each.

  /// Whether it is this word or symbol.
  bool is(std::string_view spelling) const { return text == spelling; }
};

/// `text` stands at `start` in its source. The last token is of kind `end`.
std::vector<Token> tokenize(std::string_view text, Span start, ErrorLog& errors);

}  // namespace crosscheck::ir::rules
