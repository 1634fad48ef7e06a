// Runs the rules of one setup over one corpus: in full, or on just the tuples that hold some
// records.
//
// Threads may work on different rules at once.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>
#include <vector>

#include "engine/check/findings/collector.h"
#include "engine/check/observer.h"
#include "engine/check/setup.h"
#include "engine/eval/thread_evaluators.h"
#include "scheduler/plan/influence.h"
#include "scheduler/plan/rule_set.h"
#include "scheduler/plan/search_plan.h"
#include "scheduler/run/catalog.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

/// What one runner leaves to the next, even if that has another program.
struct PlanCache {
  scheduler::IndexCache indexes{};

  /// By rule, the estimates that its plans were made from. The same estimates give the same plans,
  /// which then find their indexes in the cache.
  std::vector<std::vector<double>> estimates{};

  void persist(storage::Archive& archive) { archive(indexes, estimates); }
};

class RuleRunner final : private scheduler::SweepMonitor {
 public:
  RuleRunner(const Setup& setup, storage::Corpus& corpus, PlanCache cache);
  ~RuleRunner() override;

  /// Reports to the observer, and stops when that says so, until it is given another.
  void report_to(Observer& observer);

  /// Requires: no rule is running.
  PlanCache cache() const { return {catalog_.items(), estimates_}; }

  /// `rule` is a position among the program's rules.
  RuleFindings check_all(std::size_t rule);

  /// Each tuple belongs to exactly one of the shares, whatever plan each is run by.
  RuleFindings check_share(std::size_t rule, scheduler::Share share);

  /// Plans the rule from each of its variables, and makes what those plans read, unless that is
  /// done.
  void prepare(std::size_t rule);

  /// Checks the tuples that hold a dirty record. Requires: the rule is prepared, and `dirty` is
  /// sorted.
  RuleFindings check_holding(std::size_t rule, scheduler::Records dirty);

  /// Lists the edges of the rules' influences, which must be done before the corpus changes.
  void provide_influences();

  /// Adds to `dirty` the requirements whose loops over all of a type can meet one of those.
  /// Without `is_patched`, which says that the catalog has taken these in, that is all of them.
  void add_influenced(std::size_t rule, std::vector<storage::RecordId>& dirty, bool is_patched);

  /// Takes in a change to the corpus. As Catalog::patch.
  bool patch(scheduler::Records changed,
             const std::function<scheduler::Records(const ir::Rule&)>& dirty_for);

  World& world() { return *world_; }
  ThreadEvaluators& evaluators() { return evaluators_; }
  scheduler::Catalog& catalog() { return catalog_; }

 private:
  void start(const scheduler::Query& query, double tuples) override;
  void advance(double tuples) override;

  std::span<const scheduler::Query> queries(std::size_t rule) const;
  void provide_searches();
  void run(std::size_t rule, const scheduler::Query& whole, const scheduler::Query& part,
           Collector& collector);
  RuleFindings finish(std::size_t rule, Collector& collector) const;
  std::uint32_t variable_to_share(const scheduler::Query& query);

  Setup setup_;
  Observer* observer_ = nullptr;
  std::unique_ptr<World> world_;
  ThreadEvaluators evaluators_;
  scheduler::RuleSet rules_;
  std::vector<std::vector<scheduler::Query>> naive_queries_;
  std::vector<std::deque<scheduler::Query>> shared_queries_;  // by rule; the catalog refers to them
  std::deque<scheduler::SearchPlan> searches_;
  std::vector<std::deque<scheduler::Influence>> influences_;  // by rule
  scheduler::Catalog catalog_;
  std::vector<std::vector<double>> estimates_;
  std::vector<std::vector<scheduler::Plan>> plans_from_each_variable_;
};

}  // namespace crosscheck::engine
