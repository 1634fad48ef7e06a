// Lowers a body to the IR: resolves its names and overloads, and checks its types.
#pragma once

#include "ir/languages/rules/declare/declare_functions.h"
#include "ir/languages/rules/lower/builder.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

/// The body as it reads for this signature; of the invalid type after an error.
const Expr* lower_body(const Node& body, const Function& function, const Declarations& declarations,
                       Builder& builder);

/// An expression of any type over the function's parameters.
const Expr* lower_value(const Node& node, const Function& function,
                        const Declarations& declarations, Builder& builder);

/// An expression over one `any`, whose members are its variables. Types are checked as it runs.
const Expr* lower_open(const Node& node, Builder& builder);

}  // namespace crosscheck::ir::rules
