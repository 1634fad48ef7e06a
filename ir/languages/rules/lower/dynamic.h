// What operators, members and literals become where values have the type `any`.
#pragma once

#include <span>

#include "ir/languages/rules/lower/builder.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

/// Null if no operand is or holds an `any`, or if the operator takes it as a value of one type.
const Expr* apply_dynamic_operator(Builder& builder, const Name& name,
                                   std::span<const Operand> operands);

/// With the operands converted to `any`.
const Expr* apply_dynamic(Builder& builder, AnyOp op, const Type& result, Span site,
                          std::span<const Operand> operands);

/// The operands are the whole and its bounds, of which a nil is left out.
const Expr* lower_slice(Builder& builder, Span site, std::span<const Operand> operands);

}  // namespace crosscheck::ir::rules
