// Strongly connected components, without recursion on the depth of the graph.
#pragma once

#include <cstdint>
#include <vector>

namespace crosscheck::ir {

/// For each node, the nodes that it has an edge to.
using Graph = std::vector<std::vector<std::uint32_t>>;

struct Component {
  std::vector<std::uint32_t> nodes;
  bool cyclic = false;  ///< It has several nodes, or one with an edge to itself.
};

/// Each component comes after all those that it has an edge to.
std::vector<Component> strong_components(const Graph& graph);

}  // namespace crosscheck::ir
