// The built-in operators: how many operands each takes, of which types, and the IR it becomes.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "ir/languages/rules/lower/builder.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

bool is_operator(const std::string& name);

/// The operators that are words, which a misspelt call may have meant.
std::vector<std::string> operator_words();

/// `free_slot` is the first loop slot that no variable in scope uses.
const Expr* apply_operator(Builder& builder, const Name& name, std::span<const Operand> operands,
                           std::uint32_t free_slot);

}  // namespace crosscheck::ir::rules
