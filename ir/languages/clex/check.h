// What can be known of a pattern without running it.
#pragma once

#include "ir/languages/clex/pattern.h"

namespace crosscheck::ir::clex {

/// Fills in each unit's `range`, `passes` and `least_bytes`. Throws an InputError with every
/// reference to a capture that does not exist, and every fault that no seed would escape.
void check(Pattern& pattern);

}  // namespace crosscheck::ir::clex
