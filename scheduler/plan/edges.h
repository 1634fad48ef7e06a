// Predicates on two records that a list rule repeats, such as the link of a ring. Each is joined
// once into a list of edges, which every length of the rule then walks, and so does any other rule
// with the same predicate.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <span>
#include <vector>

#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

struct Edge {
  std::size_t number = 0;  ///< From 1, for people.
  Query query;             ///< Of two variables: from and to.
  const ir::Rule* rule = nullptr;
};

/// An edge between two variables of a query.
struct EdgeUse {
  const Edge* edge;
  std::uint32_t from;
  std::uint32_t to;
  Conditions covered;  ///< The query's conditions that the edge stands for.
};

class EdgeSet {
 public:
  explicit EdgeSet(ir::ExprPool& pool) : pool_(pool) {}

  /// Adds the edges that the queries of a list rule repeat.
  void discover(const ir::Rule& rule, std::span<const Query> queries);

  /// The edges that the query, which belongs to `rule`, can walk: at most one for two variables.
  std::vector<EdgeUse> uses(const ir::Rule& rule, const Query& query) const;

 private:
  ir::ExprPool& pool_;
  std::deque<Edge> edges_;
};

}  // namespace crosscheck::scheduler
