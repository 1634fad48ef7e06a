// What running plans have in common: filtered records, indexes and edge lists, each made when it is
// first asked for and then shared by all rules. It answers the planner by sampling the same data.
//
// Any threads may call it. One that asks for something under way helps to make it.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "scheduler/plan/statistics.h"
#include "scheduler/run/edge_list.h"
#include "scheduler/run/evaluation.h"
#include "scheduler/run/index.h"

namespace crosscheck::scheduler {

struct Selection {
  storage::Buffer<RecordId> records;  ///< In order.
  bool doubtful = false;              ///< A filter faulted for one of them.
};

class Catalog final : public Statistics {
 public:
  /// `ranges` holds the requirements of each type.
  Catalog(ir::ExprPool& pool, std::vector<storage::RecordRange> ranges, Evaluation& evaluation);
  ~Catalog() override;

  Evaluation& evaluation() { return evaluation_; }

  const Selection& selection(const Source& source);
  const Index& index(const Query& query, std::uint32_t variable, const Key& key);

  /// Null if the edge is too dense to list.
  const EdgeList* edge_list(const Edge& edge);

  /// How many pairs were evaluated so far to list the rule's edges.
  std::uint64_t evaluated_for_edges(const ir::Rule& rule) const;

  /// From a sample of the `bound` variables, if the key has a choice to make.
  KeyCounts count_keys(const Query& query, ir::VariableMask bound, const Key& key);

  double records(const Source& source) override;
  JoinEstimate join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                    const KeyPair& keys) override;
  bool can_list(const Edge& edge) override { return edge_list(edge) != nullptr; }

 private:
  struct Caches;

  Selection select(const Source& source);
  std::vector<Tuples> sample(const Query& query, ir::VariableMask bound);

  ir::ExprPool& pool_;
  std::vector<storage::RecordRange> ranges_;
  Evaluation& evaluation_;
  std::unique_ptr<Caches> caches_;
};

}  // namespace crosscheck::scheduler
