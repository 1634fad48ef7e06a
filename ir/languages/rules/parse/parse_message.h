// The string of a @message: text with expressions between braces. `{{` and `}}` are braces.
#pragma once

#include <string>
#include <vector>

#include "ir/languages/rules/parse/lexer.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

/// Reports its errors, and then returns nothing.
std::vector<MessagePartSyntax> parse_message(const Token& string,
                                             const std::vector<std::string>& variables,
                                             ErrorLog& errors);

}  // namespace crosscheck::ir::rules
