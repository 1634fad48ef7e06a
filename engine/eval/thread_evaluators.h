// An evaluator for each thread, behind the interface that the scheduler calls.
#pragma once

#include <memory>
#include <span>
#include <stop_token>
#include <string>
#include <vector>

#include "ir/core/fault.h"
#include "scheduler/plan/query.h"
#include "scheduler/run/evaluation.h"

namespace crosscheck::engine {

class Evaluator;
struct World;

class ThreadEvaluators final : public scheduler::Evaluation {
 public:
  explicit ThreadEvaluators(const World& world);
  ~ThreadEvaluators() override;

  Evaluator& local();

  /// Must follow each change to the corpus or to the sources of searches. Requires: no evaluator is
  /// in use.
  void forget();

  void drop_false(ir::Operands conditions, scheduler::Tuples& tuples) override;
  void sweep(const scheduler::Hoisted& hoisted, const scheduler::Tuples& tuples,
             scheduler::Records tile, std::span<scheduler::Run> runs,
             std::vector<storage::RecordId>& kept) override;
  void keys(const scheduler::Key& key, const scheduler::Tuples& tuples,
            const scheduler::KeyCounts& counts, scheduler::KeyColumn& column) override;
  void count_keys(const scheduler::Key& key, const scheduler::Tuples& tuples,
                  scheduler::KeyCounts& counts) override;

  /// A tuple for which the rule holds, or else faults.
  struct Verdict {
    scheduler::Lane lane = 0;
    ir::Fault fault;
    std::string detail{};
  };

  /// Evaluates the rule as it was written. A rule with details has a verdict for each. Throws
  /// OverBudget.
  std::vector<Verdict> judge(const scheduler::Query& query, const scheduler::Tuples& tuples);

  /// The functions above throw Cancelled once this asks them to. Work that is given straight to an
  /// evaluator, such as a report's messages, does not.
  std::stop_token stop;

 private:
  struct PerThread;
  std::unique_ptr<PerThread> evaluators_;
};

}  // namespace crosscheck::engine
