// An order of values, and a text for each, that depend on content alone.
#pragma once

#include <compare>
#include <string>
#include <vector>

#include "engine/eval/values/values.h"

namespace crosscheck::engine {

/// Numbers by value, strings by their bytes, elements as they are declared, and the others by their
/// parts in order.
std::weak_ordering compare_content(const Values& values, const ir::Type& type, ir::Word a,
                                   ir::Word b);

std::vector<ir::Word> sorted_members(const Values& values, const ir::Type& set_type, ir::Word set);

/// As B writes it, but for a string that is not inside another value. It stops past the size limit.
std::string as_b_text(const Values& values, const ir::Type& type, ir::Word word);

}  // namespace crosscheck::engine
