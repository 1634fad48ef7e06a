// Between typed values and those of the type `any`. No type here holds records.
#pragma once

#include "engine/eval/values/values.h"
#include "ir/core/any/any.h"

namespace crosscheck::engine {

/// Its bytes. A set becomes an array in the order of its values. It stops past the size limit.
std::string to_any(const Values& values, const ir::Type& type, ir::Word word);

/// A whole float is an integer too. With `takes_keys`, an object is a list of its keys.
ir::Outcome from_any(Values& values, const ir::Type& type, ir::Any value, bool takes_keys = false);

}  // namespace crosscheck::engine
