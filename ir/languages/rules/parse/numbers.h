// The values of number tokens. Each fails the token stream if there is none.
#pragma once

#include "ir/languages/rules/parse/token_stream.h"

namespace crosscheck::ir::rules {

/// `digits` are decimal, perhaps with a sign; or after `0x`, the bits of a two's complement.
Word integer_value(TokenStream& tokens, Span span, std::string_view digits);

/// A number that is too small for a float is 0.
Word float_value(TokenStream& tokens, const Token& token);

}  // namespace crosscheck::ir::rules
