// ReqIF, and archives of it, whose members may refer to each other. An object's attributes are its
// columns, and so are the types of the relations that start at it. Its key is its IDENTIFIER.
#pragma once

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Throws InputError, with the place and cause, or NeedsWholeFile.
void open_reqif(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
