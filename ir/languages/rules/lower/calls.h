// Resolves a call: to the overload that fits best, or else to the operator of that name.
#pragma once

#include <span>

#include "ir/languages/rules/declare/declare_functions.h"
#include "ir/languages/rules/lower/builder.h"

namespace crosscheck::ir::rules {

/// `free_slot` is the first loop slot that no variable in scope uses.
const Expr* apply_function(Builder& builder, const Declarations& declarations, const Name& name,
                           std::span<const Operand> arguments, std::uint32_t free_slot);

}  // namespace crosscheck::ir::rules
