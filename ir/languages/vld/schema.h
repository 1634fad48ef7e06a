// The module "schema", whose policy is a small part of JSON Schema.
#pragma once

#include "ir/languages/vld/modules.h"

namespace crosscheck::ir::vld {

const Expr* apply_schema(Emitter& emit, const Subject& subject, const Term& schema);

}  // namespace crosscheck::ir::vld
