// Patterns as PHP writes them: between delimiters, and followed by flags.
#pragma once

#include "ir/languages/vld/emitter.h"

namespace crosscheck::ir::vld {

/// Whether the value is a string that contains a match. Throws Abandoned.
const Expr* contains_match(Emitter& emit, const Expr* value, const Term& pattern);

}  // namespace crosscheck::ir::vld
