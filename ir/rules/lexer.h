// Splits a definitions file into tokens. There are no reserved words: the parser decides by place.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ir/text/source.h"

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
  std::string value;  ///< Of a string, with its escapes read.

  /// Whether it is this word or symbol.
  bool is(std::string_view spelling) const { return text == spelling; }
};

/// The last token is of kind `end`.
std::vector<Token> tokenize(const Source& source, std::uint32_t source_index, ErrorLog& errors);

}  // namespace crosscheck::ir::rules
