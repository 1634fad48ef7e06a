// A Clex pattern as the source of a field's values.
//
// One run fills one innermost list or set, a value for each member, or else one single value. In a
// map it fills the values. Captures only steer: they are not among the values.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "ir/core/type.h"
#include "ir/languages/clex/pattern.h"
#include "tools/generate/random.h"

namespace crosscheck::tools {

using RecordCount = std::function<std::uint64_t(const ir::RecordType& type)>;

/// Throws an InputError unless the values fit the type for every seed. A link is the number of a
/// record, from 1 to the count of its type.
void require_fit(const ir::clex::Pattern& pattern, const ir::Type& type, const RecordCount& count);

/// The values of one run. Throws InputError.
std::vector<std::string> field_values(const ir::clex::Pattern& pattern, Random& random);

/// The same, with one space between them.
std::string field_text(const ir::clex::Pattern& pattern, Random& random);

}  // namespace crosscheck::tools
