#include "engine/eval/thread_evaluators.h"

#include <functional>
#include <set>

#include <oneapi/tbb/enumerable_thread_specific.h>

#include "engine/eval/evaluator.h"
#include "engine/eval/key_evaluator.h"
#include "engine/eval/sweep.h"

namespace crosscheck::engine {

using scheduler::Tuples;

// An evaluator starts no tasks, so a thread never enters its own a second time.
struct ThreadEvaluators::PerThread : tbb::enumerable_thread_specific<Evaluator> {
  explicit PerThread(const World& world) : enumerable_thread_specific(std::cref(world)) {}
};

ThreadEvaluators::ThreadEvaluators(const World& world)
    : evaluators_(std::make_unique<PerThread>(world)) {}

ThreadEvaluators::~ThreadEvaluators() = default;

Evaluator& ThreadEvaluators::local() {
  return evaluators_->local();
}

void ThreadEvaluators::forget() {
  for (Evaluator& evaluator : *evaluators_) {
    evaluator.forget();
  }
}

void ThreadEvaluators::drop_false(ir::Operands conditions, Tuples& tuples) {
  if (conditions.empty() || tuples.size == 0) {
    return;
  }

  Evaluator& evaluator = evaluators_->local();
  const WorkBudget::Job job(evaluator.budget, WorkBudget::Purpose::pruning, stop);
  const Scratch::Scope scope(evaluator.scratch);
  const Values::Scope computed(evaluator.values);

  ir::VariableMask variables = 0;
  for (const ir::Expr* condition : conditions) {
    variables |= condition->parameters;
  }
  const Lanes lanes = first_lanes(tuples.size);
  const Vector holds = evaluator.all_of(conditions, evaluator.frame_of(tuples, variables), lanes);

  Subset kept(evaluator.scratch, lanes);
  kept.keep_if([&](std::size_t i) { return holds.words[i] != 0 || holds.fault(i); });
  if (holds.faults != nullptr) {
    for (std::size_t i = 0; i < tuples.size; ++i) {
      tuples.needs_recheck |= static_cast<bool>(holds.faults[i]);
    }
  }
  tuples.keep(kept.lanes());
}

void ThreadEvaluators::sweep(const scheduler::Hoisted& hoisted, const Tuples& tuples,
                             scheduler::Records tile, std::span<scheduler::Run> runs,
                             std::vector<storage::RecordId>& kept) {
  Evaluator& evaluator = evaluators_->local();
  const WorkBudget::Job job(evaluator.budget, WorkBudget::Purpose::pruning, stop);
  sweep_tile(evaluator, hoisted, tuples, tile, runs, kept);
}

void ThreadEvaluators::keys(const scheduler::Key& key, const Tuples& tuples,
                            const scheduler::KeyCounts& counts, scheduler::KeyColumn& column) {
  Evaluator& evaluator = evaluators_->local();
  const WorkBudget::Job job(evaluator.budget, WorkBudget::Purpose::pruning, stop);
  const Scratch::Scope scope(evaluator.scratch);
  evaluate_keys(evaluator, key, evaluator.frame_of(tuples, tuples.bound()), counts, nullptr,
                column);
}

void ThreadEvaluators::count_keys(const scheduler::Key& key, const Tuples& tuples,
                                  scheduler::KeyCounts& counts) {
  scheduler::KeyColumn unused;
  Evaluator& evaluator = evaluators_->local();
  const WorkBudget::Job job(evaluator.budget, WorkBudget::Purpose::pruning, stop);
  const Scratch::Scope scope(evaluator.scratch);
  evaluate_keys(evaluator, key, evaluator.frame_of(tuples, tuples.bound()), {}, &counts, unused);
}

std::vector<ThreadEvaluators::Verdict> ThreadEvaluators::judge(const scheduler::Query& query,
                                                               const Tuples& tuples) {
  Evaluator& evaluator = evaluators_->local();
  const WorkBudget::Job job(evaluator.budget, WorkBudget::Purpose::judging, stop);
  const WorkBudget::Limit limit(evaluator.budget, WorkBudget::steps_for(tuples.size));
  const Scratch::Scope scope(evaluator.scratch);
  const Values::Scope computed(evaluator.values);

  const ir::Function* details = query.signature->details;
  const ir::Expr& body = *(details != nullptr ? details : query.signature->function)->body;
  const Lanes lanes = first_lanes(tuples.size);
  const Frame frame = evaluator.frame_of(query.arguments, body.slots,
                                         evaluator.frame_of(tuples, tuples.bound()), lanes);
  const Vector holds = evaluator.evaluate(body, frame, lanes);

  std::vector<Verdict> verdicts;
  for (const Lane lane : lanes) {
    if (details != nullptr && !holds.fault(lane)) {
      std::set<std::string_view> distinct;
      for (const Word word : evaluator.values.words(holds.words[lane])) {
        const std::string_view entry = evaluator.values.text(word);
        if (const std::string_view detail = entry.substr(0, entry.find(ir::detail_end));
            distinct.insert(detail).second) {
          verdicts.push_back({lane, {}, std::string(detail)});
        }
      }
    } else if (holds.words[lane] != 0 || holds.fault(lane)) {
      verdicts.push_back({lane, holds.fault(lane)});
    }
  }
  return verdicts;
}

}  // namespace crosscheck::engine
