#include "ir/passes/components.h"

#include <algorithm>
#include <limits>

namespace crosscheck::ir {
namespace {

/// Tarjan's algorithm, with the path of the search on the heap.
class ComponentSearch {
 public:
  explicit ComponentSearch(const Graph& graph) : graph_(graph), lowest_(graph.size(), unseen) {}

  std::vector<Component> run() && {
    for (std::uint32_t root = 0; root < graph_.size(); ++root) {
      if (lowest_[root] == unseen) {
        enter(root);
      }
      while (!path_.empty()) {
        advance();
      }
    }
    return std::move(components_);
  }

 private:
  static constexpr std::uint32_t unseen = 0;
  static constexpr std::uint32_t finished = std::numeric_limits<std::uint32_t>::max();

  struct Visit {
    std::uint32_t node;
    std::uint32_t position;  // in `open_`, from 1
    std::size_t next_edge;
  };

  void enter(std::uint32_t node) {
    open_.push_back(node);
    lowest_[node] = static_cast<std::uint32_t>(open_.size());
    path_.push_back({node, lowest_[node], 0});
  }

  void advance() {
    Visit& visit = path_.back();
    if (visit.next_edge == graph_[visit.node].size()) {
      if (lowest_[visit.node] == visit.position) {
        close(visit);
      }
      path_.pop_back();
      return;
    }

    const std::uint32_t next = graph_[visit.node][visit.next_edge];
    if (lowest_[next] == unseen) {
      enter(next);  // the edge is looked at again on the way back
      return;
    }
    lowest_[visit.node] = std::min(lowest_[visit.node], lowest_[next]);
    ++visit.next_edge;
  }

  void close(const Visit& root) {
    Component& component = components_.emplace_back();
    component.nodes.assign(open_.begin() + root.position - 1, open_.end());
    component.cyclic =
        component.nodes.size() > 1 || std::ranges::count(graph_[root.node], root.node) > 0;
    for (const std::uint32_t node : component.nodes) {
      lowest_[node] = finished;
    }
    open_.resize(root.position - 1);
  }

  const Graph& graph_;
  std::vector<std::uint32_t> lowest_;
  std::vector<std::uint32_t> open_;
  std::vector<Visit> path_;
  std::vector<Component> components_;
};

}  // namespace

std::vector<Component> strong_components(const Graph& graph) {
  return ComponentSearch(graph).run();
}

}  // namespace crosscheck::ir
