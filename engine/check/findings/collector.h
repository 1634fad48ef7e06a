// Gathers the findings of one rule from all threads.
//
// Past the limit it keeps those that come first in the report, and tells the scheduler to skip the
// rest, so even an incomplete rule prints the same bytes however it was run.
#pragma once

#include <atomic>
#include <cstddef>
#include <mutex>

#include "engine/check/findings/finding_list.h"
#include "engine/eval/thread_evaluators.h"
#include "scheduler/run/sink.h"

namespace crosscheck::engine {

struct RuleFindings {
  FindingList list;  ///< In order.
  bool is_complete = true;
  std::uint64_t evaluated = 0;
  bool has_given_up = false;

  /// All that is said of a rule whose loops have run away for some tuple: one error, without
  /// records. Which tuple that was depends on timing.
  static RuleFindings given_up(const ir::Rule& rule);

  /// Cuts the list, which need not be in order, at the limit or at the last runaway that is wanted.
  /// If it does, the last finding ends up last.
  void keep_first(std::size_t limit, const storage::Requirements& order);
};

class Collector final : public scheduler::Sink {
 public:
  Collector(ThreadEvaluators& evaluators, const storage::Requirements& order, std::size_t limit)
      : evaluators_(evaluators), order_(order), limit_(limit) {}

  /// The rule's queries run one after another.
  void start(const scheduler::Query& query) { query_ = &query; }

  void accept(const scheduler::Tuples& tuples) override;

  bool has_given_up() const { return has_given_up_; }
  RuleFindings finish();

 private:
  void judge(const scheduler::Tuples& tuples);
  void judge_in_order(const scheduler::Tuples& tuples);
  void cut_if_due(bool has_new_runaways);
  void add(const scheduler::Tuples& tuples, scheduler::Lane lane, ir::Fault fault,
           std::string_view detail);

  ThreadEvaluators& evaluators_;
  const storage::Requirements& order_;
  std::size_t limit_;
  const scheduler::Query* query_ = nullptr;

  std::atomic<bool> has_given_up_ = false;
  std::mutex mutex_;
  RuleFindings findings_;
};

}  // namespace crosscheck::engine
