// The values of JSON text, of which there may be several, as in JSON Lines. A number keeps its
// spelling, so the ID 3.10 is not 3.1; simdjson's tree keeps neither that nor any place.
#pragma once

#include <memory>

#include "storage/readers/trees/tree_text.h"

namespace crosscheck::storage::formats {

/// Where several values are cut, they become the members of one list. Throws InputError.
std::unique_ptr<TreeText> parse_json_text(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
