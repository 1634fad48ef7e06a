// Finds where the members of a long JSON array or object lie, on all threads and without parsing
// them. It checks nothing, and is right as far as the text is sound.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "storage/readers/text/cutting.h"

namespace crosscheck::storage::json {

enum class Edge : std::uint8_t {
  start,  // the opening brace of each member that is an object
  end,    // just after the closing bracket of each member that has one
};

struct MemberEdges {
  std::vector<std::size_t> offsets;
  std::size_t end = 0;  ///< Of the bracket that closes the container, or else of the text.
};

/// `begin` lies between members, or before the first. Values one after another, as in JSON Lines,
/// count as members too.
MemberEdges find_members(std::string_view text, std::size_t begin, Edge edge, Cutting cutting);

}  // namespace crosscheck::storage::json
