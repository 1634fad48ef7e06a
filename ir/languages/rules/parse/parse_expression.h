// The expression grammar: infix, RUReReAD's braces and R4DL's prefix forms, freely mixed.
#pragma once

#include <string>
#include <vector>

#include "ir/languages/rules/parse/syntax.h"
#include "ir/languages/rules/parse/token_stream.h"

namespace crosscheck::ir::rules {

/// `variables` are the names in scope: before '(' they are not calls. Throws SyntaxError.
Node parse_expression(TokenStream& tokens, std::vector<std::string> variables);

/// All the tokens, as an expression in which any name may be a variable. Throws SyntaxError.
Node parse_open_expression(TokenStream& tokens);

}  // namespace crosscheck::ir::rules
