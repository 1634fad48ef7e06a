// What running plans have in common: selections, indexes and edge lists, each made when it is first
// asked for and then shared by all rules. It answers the planner by sampling the same data.
//
// When records change, the items are patched instead of made anew. A patch only adds: an item may
// then hold records and pairs that no longer belong in it, and the rule as written decides on all
// that comes from it.
//
// Any threads may call the members that are not said to need it alone.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "scheduler/plan/plan.h"
#include "scheduler/plan/statistics.h"
#include "scheduler/run/evaluation.h"
#include "scheduler/run/index_cache.h"
#include "scheduler/run/sweep_monitor.h"

namespace crosscheck::scheduler {

class Catalog final : public Statistics {
 public:
  /// The catalog reuses the items of `cache`, until the first patch.
  Catalog(const ir::Program& program, const storage::Requirements& requirements,
          Evaluation& evaluation, storage::Digest thesaurus = {}, IndexCache cache = {});
  ~Catalog() override;

  Evaluation& evaluation() { return evaluation_; }
  const storage::Requirements& requirements() const { return requirements_; }

  const Selection& selection(const Source& source);
  const Index& index(const Query& query, std::uint32_t variable, const Key& key);
  const EdgeList& edge_list(const Edge& edge);

  /// From a sample of the `bound` variables, if the key has a choice to make.
  const KeyCounts& key_counts(const Query& query, ir::VariableMask bound, const Key& key);

  /// Makes all that the plan reads.
  void provide(const Plan& plan);

  /// Makes all that patching the edge lists takes. Needs the catalog alone.
  void provide_for_patching();

  /// Takes in what the records in `changed` are now. `dirty_for` gives those of them that a rule
  /// can tell from what they were. Returns false if an edge has grown too dense, which leaves the
  /// catalog useless. Needs it alone.
  bool patch(Records changed, const std::function<Records(const ir::Rule&)>& dirty_for);

  std::size_t patches() const { return reusable_.patches; }

  /// The items that it has made or could still reuse. Needs the catalog alone.
  IndexCache items() const;

  /// How many pairs were evaluated for the rule's edges since this was last asked.
  std::uint64_t take_evaluated_for_edges(const ir::Rule& rule);

  double records(const Source& source) override;
  JoinEstimate join(const Query& query, ir::VariableMask bound, std::uint32_t variable,
                    const KeyPair& keys) override;
  bool can_list(const Edge& edge) override { return !edge_list(edge).is_too_dense; }

  SweepMonitor* monitor = nullptr;

 private:
  struct Caches;
  class PairCollector;

  EdgeList list_edge(const Edge& edge);
  void count_evaluated(const Edge& edge, std::uint64_t pairs);

  ir::ExprPool& pool_;
  const storage::Requirements& requirements_;
  Evaluation& evaluation_;
  CacheKeyBuilder cache_keys_;
  IndexCache reusable_;
  std::unique_ptr<Caches> caches_;
};

}  // namespace crosscheck::scheduler
