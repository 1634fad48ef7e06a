// All that is known of a program's rules before there is data: their queries, and shared edges.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "scheduler/plan/edges.h"
#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

class RuleSet {
 public:
  RuleSet(const ir::Program& program, std::size_t max_length)
      : program_(program), edges_(program.pool) {
    for (const ir::Rule& rule : program.rules) {
      edges_.discover(rule, queries_.emplace_back(split_queries(program, rule, max_length)));
    }
  }

  /// `rule` is a position among the program's rules.
  std::span<const Query> queries(std::size_t rule) const { return queries_[rule]; }

  std::vector<EdgeUse> edges(std::size_t rule, const Query& query) const {
    return edges_.uses(program_.rules[rule], query);
  }

 private:
  const ir::Program& program_;
  std::vector<std::vector<Query>> queries_;
  EdgeSet edges_;
};

}  // namespace crosscheck::scheduler
