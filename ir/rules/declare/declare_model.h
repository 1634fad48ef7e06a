// Turns the syntax of types and requirements into the model.
#pragma once

#include <span>

#include "ir/rules/parse/syntax.h"
#include "ir/type.h"

namespace crosscheck::ir::rules {

void declare_model(std::span<const RecordSyntax> records, Model& model, ErrorLog& errors);

/// The invalid type after an error.
const Type* resolve_type(const TypeSyntax& syntax, Model& model, ErrorLog& errors);

}  // namespace crosscheck::ir::rules
