// Runs the rules of one setup over one corpus: in full, or on just the tuples that hold some
// records.
//
// Threads may work on different rules at once.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "engine/eval/thread_evaluators.h"
#include "engine/findings/collector.h"
#include "engine/tracker/setup.h"
#include "scheduler/plan/rule_set.h"
#include "scheduler/run/catalog.h"
#include "storage/corpus.h"

namespace crosscheck::engine {

class RuleRunner {
 public:
  RuleRunner(const Setup& setup, storage::Corpus& corpus, scheduler::Stock stock);
  ~RuleRunner();

  /// `rule` is a position among the program's rules.
  RuleFindings check_all(std::size_t rule);

  /// Plans the rule from each of its variables, and makes what those plans read, unless that is
  /// done. `estimates` holds what earlier plans were made from, and keeps what these are.
  void prepare(std::size_t rule, std::vector<double>& estimates);

  /// Of a prepared rule. `dirty` is in order.
  RuleFindings check_holding(std::size_t rule, scheduler::Records dirty);

  scheduler::Catalog& catalog() { return catalog_; }

 private:
  std::span<const scheduler::Query> queries(std::size_t rule) const;

  Setup setup_;
  std::unique_ptr<const World> world_;
  ThreadEvaluators evaluators_;
  scheduler::RuleSet rules_;
  std::vector<std::vector<scheduler::Query>> naive_queries_;
  scheduler::Catalog catalog_;
  std::vector<std::vector<scheduler::Plan>> plans_from_each_variable_;
};

}  // namespace crosscheck::engine
