// Constant folding: what it takes to turn the indexes of a list rule into its records.
//
//   list(a, b, c)[(2 + 1) % size_of(list(a, b, c))]
//   a
#pragma once

#include <optional>
#include <vector>

#include "ir/core/expr.h"

namespace crosscheck::ir {

/// The operation's value if the operands decide it, else the operation.
const Expr* fold(ExprPool& pool, const Shape& shape, Operands operands);

/// The values that a loop over `domain` sees, if they are few and known without data.
std::optional<std::vector<const Expr*>> known_members(ExprPool& pool, const Expr& domain);

}  // namespace crosscheck::ir
