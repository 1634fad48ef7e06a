// The grammar of Clex.
#pragma once

#include "ir/languages/clex/pattern.h"

namespace crosscheck::ir::clex {

/// Builds the pattern's units from its source, with every default filled in. Throws an InputError
/// at the first mistake.
void parse(Pattern& pattern);

}  // namespace crosscheck::ir::clex
