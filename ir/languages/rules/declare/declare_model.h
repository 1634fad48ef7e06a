// Turns the syntax of types and requirements into the model.
#pragma once

#include <span>

#include "ir/core/type.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

void declare_model(std::span<const RecordSyntax> records, Model& model, ErrorLog& errors);

/// The invalid type after an error.
const Type* resolve_type(const TypeSyntax& syntax, Model& model, ErrorLog& errors);

}  // namespace crosscheck::ir::rules
