// Splits the text of a machine into tokens. Pragmas are comments.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ir/source/source.h"

namespace crosscheck::ir::machines {

struct Token {
  enum class Kind : std::uint8_t { word, quoted_name, symbol, integer, real, string, end };

  Kind kind = Kind::end;
  std::string text{};  ///< Of a string or a quoted name, without quotes and escapes.
  Span span{};

  /// Whether it is this word or symbol.
  bool is(std::string_view spelling) const {
    return (kind == Kind::word || kind == Kind::symbol) && text == spelling;
  }

  bool is_name() const { return kind == Kind::word || kind == Kind::quoted_name; }
};

/// The last token is of kind `end`. An unknown character or a template string is a symbol that no
/// parser accepts, so it may stand in a definition that nothing uses. Throws Abandoned.
std::vector<Token> tokenize(std::string_view text, std::uint32_t source, ErrorLog& errors);

}  // namespace crosscheck::ir::machines
