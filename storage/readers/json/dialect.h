// Tells JSON that another tool wrote from Crosscheck's own.
//
// A file is foreign if any of its outermost objects is, so the order of its records does not
// matter. Such an object has neither "#" nor "*", and
//
//   has a number for its "id", or
//   before any "id" of its own, has a list of objects with an "id" under a key that is no field.
//
// Crosscheck's own reader refuses each such object. So the loader looks at the first object before
// it reads a file, and at all of them only if that reader has failed.
#pragma once

#include <cstddef>
#include <string_view>

#include "ir/core/type.h"

namespace crosscheck::storage::json {

/// Looks at no more than `most` objects. The text is padded.
bool has_foreign_object(std::string_view text, const ir::Model& model, std::size_t most);

}  // namespace crosscheck::storage::json
