// Finds the long lists of YAML text by their lines, without parsing them.
//
// That is a guess, since a text over several lines may look like a list. It was right if the parser
// finds a list where it starts, and if each of its pieces is a list by itself.
#pragma once

#include <string_view>
#include <vector>

#include "storage/readers/trees/tree_text.h"

namespace crosscheck::storage::formats {

/// Each has several pieces, which start at lines. Its depth is left to the parser.
std::vector<CutList> cut_yaml_lists(std::string_view text, Cutting cutting);

}  // namespace crosscheck::storage::formats
