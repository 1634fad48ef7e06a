// Strongly connected components, without recursion on the depth of the graph.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

namespace crosscheck::ir {

/// Tarjan's algorithm on a graph that is discovered as it goes. It visits each node once, however
/// many searches are started.
class ComponentSearch {
 public:
  /// Appends the nodes that one has an edge to.
  using Successors = std::function<void(std::uint32_t node, std::vector<std::uint32_t>& nodes)>;

  /// Gets each component after all those that it has an edge to. A cyclic one has several nodes, or
  /// one with an edge to itself.
  using Found = std::function<void(std::span<const std::uint32_t> nodes, bool is_cyclic)>;

  ComponentSearch(Successors successors, Found found)
      : successors_(std::move(successors)), found_(std::move(found)) {}

  /// Finds the components that `root` leads to, but for those found before.
  void start_at(std::uint32_t root);

 private:
  struct Visit {
    std::uint32_t node;
    std::uint32_t position;  // in `open_`, from 1
    std::size_t first_edge;
    bool has_loop;
  };

  std::uint32_t& lowest(std::uint32_t node);
  void enter(std::uint32_t node);
  void leave();

  Successors successors_;
  Found found_;
  std::vector<std::uint32_t> lowest_;
  std::vector<std::uint32_t> open_;
  std::vector<Visit> path_;
  std::vector<std::uint32_t> edges_;  // of the path's nodes, still to follow
};

/// For each node, the nodes that it has an edge to.
using Graph = std::vector<std::vector<std::uint32_t>>;

struct Component {
  std::vector<std::uint32_t> nodes;
  bool cyclic = false;
};

/// Each component comes after all those that it has an edge to.
std::vector<Component> strong_components(const Graph& graph);

/// The nodes of one cycle in a cyclic component, in the order of its edges.
std::vector<std::uint32_t> find_cycle(const Graph& graph, const Component& component);

}  // namespace crosscheck::ir
