#include "ir/passes/components.h"

#include <algorithm>
#include <limits>
#include <set>

namespace crosscheck::ir {
namespace {

constexpr std::uint32_t unseen = 0;
constexpr std::uint32_t finished = std::numeric_limits<std::uint32_t>::max();

}  // namespace

void ComponentSearch::start_at(std::uint32_t root) {
  if (lowest(root) == unseen) {
    enter(root);
  }
  while (!path_.empty()) {
    Visit& visit = path_.back();
    if (edges_.size() == visit.first_edge) {
      leave();
    } else if (const std::uint32_t next = edges_.back(); lowest(next) == unseen) {
      enter(next);  // the edge is looked at again on the way back
    } else {
      lowest_[visit.node] = std::min(lowest_[visit.node], lowest_[next]);
      visit.has_loop |= next == visit.node;
      edges_.pop_back();
    }
  }
}

std::uint32_t& ComponentSearch::lowest(std::uint32_t node) {
  lowest_.resize(std::max(lowest_.size(), std::size_t{node} + 1), unseen);
  return lowest_[node];
}

void ComponentSearch::enter(std::uint32_t node) {
  open_.push_back(node);
  lowest_[node] = static_cast<std::uint32_t>(open_.size());
  path_.push_back({node, lowest_[node], edges_.size(), false});
  successors_(node, edges_);
}

void ComponentSearch::leave() {
  const Visit visit = path_.back();
  path_.pop_back();
  if (lowest_[visit.node] != visit.position) {
    return;
  }

  const std::span<const std::uint32_t> nodes = std::span(open_).subspan(visit.position - 1);
  found_(nodes, nodes.size() > 1 || visit.has_loop);
  for (const std::uint32_t node : nodes) {
    lowest_[node] = finished;
  }
  open_.resize(visit.position - 1);
}

std::vector<Component> strong_components(const Graph& graph) {
  std::vector<Component> components;
  ComponentSearch search(
      [&](std::uint32_t node, std::vector<std::uint32_t>& nodes) {
        nodes.insert(nodes.end(), graph[node].rbegin(), graph[node].rend());
      },
      [&](std::span<const std::uint32_t> nodes, bool is_cyclic) {
        components.push_back({{nodes.begin(), nodes.end()}, is_cyclic});
      });
  for (std::uint32_t root = 0; root < graph.size(); ++root) {
    search.start_at(root);
  }
  return components;
}

std::vector<std::uint32_t> find_cycle(const Graph& graph, const Component& component) {
  const std::set<std::uint32_t> members(component.nodes.begin(), component.nodes.end());
  std::vector<std::uint32_t> walk;
  std::set<std::uint32_t> walked;
  std::uint32_t node = *members.begin();
  while (walked.insert(node).second) {
    walk.push_back(node);
    node = *std::ranges::find_if(graph[node],
                                 [&](std::uint32_t next) { return members.contains(next); });
  }
  walk.erase(walk.begin(), std::ranges::find(walk, node));
  return walk;
}

}  // namespace crosscheck::ir
