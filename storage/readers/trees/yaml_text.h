// The values of YAML text. A scalar keeps its spelling, so the IDs 003, 3.10 and NO stay what they
// are.
#pragma once

#include <memory>

#include "storage/readers/trees/tree_text.h"

namespace crosscheck::storage::formats {

/// Lists whose members start with "- " on lines of their own are cut. Throws InputError or
/// NeedsWholeFile.
std::unique_ptr<TreeText> parse_yaml_text(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
