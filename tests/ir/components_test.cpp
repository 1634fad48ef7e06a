#include "ir/passes/components.h"

#include <gtest/gtest.h>

#include "tests/support/random_rules.h"

namespace crosscheck::ir {
namespace {

using Matrix = std::vector<std::vector<bool>>;

Matrix paths_of(const Graph& graph) {
  Matrix reaches(graph.size(), std::vector<bool>(graph.size()));
  for (std::size_t round = 0; round < graph.size(); ++round) {
    for (std::size_t from = 0; from < graph.size(); ++from) {
      for (const std::uint32_t next : graph[from]) {
        for (std::size_t to = 0; to < graph.size(); ++to) {
          reaches[from][to] = reaches[from][to] || to == next || reaches[next][to];
        }
      }
    }
  }
  return reaches;
}

TEST(Components, AgreeWithBruteForce) {
  tests::Dice dice(1);
  for (int trial = 0; trial < 500; ++trial) {
    Graph graph(1 + dice.below(9));
    for (std::size_t edges = dice.below(14); edges > 0; --edges) {
      graph[dice.below(graph.size())].push_back(
          static_cast<std::uint32_t>(dice.below(graph.size())));
    }
    const Matrix reaches = paths_of(graph);

    std::vector<std::size_t> position(graph.size());
    std::size_t number = 0;
    for (const Component& component : strong_components(graph)) {
      ++number;
      for (const std::uint32_t node : component.nodes) {
        position[node] = number;
        ASSERT_EQ(component.cyclic, reaches[node][node]);
      }
    }
    for (std::size_t pair = 0; pair < graph.size() * graph.size(); ++pair) {
      const std::size_t a = pair / graph.size();
      const std::size_t b = pair % graph.size();
      ASSERT_EQ(position[a] == position[b], a == b || (reaches[a][b] && reaches[b][a]));
      ASSERT_TRUE(!reaches[a][b] || position[b] <= position[a]);
    }
  }
}

}  // namespace
}  // namespace crosscheck::ir
