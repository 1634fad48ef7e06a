#include "engine/eval/work_budget.h"

#include <cassert>

namespace crosscheck::engine {
namespace {

// What a batch may take before it is split. Each is a fraction of a second.
constexpr std::int64_t batch_steps = 5 * ir::max_steps;
constexpr std::int64_t batch_passes = ir::max_nested_passes / 4;

}  // namespace

WorkBudget::Limit::Limit(WorkBudget& budget, const Allowance& allowance)
    : left_(budget.left_), sets_steps_(!left_.steps), sets_passes_(!left_.passes) {
  if (sets_steps_) {
    left_.steps = allowance.steps;
  }
  if (sets_passes_) {
    left_.passes = allowance.passes;
  }
}

WorkBudget::Limit::~Limit() {
  if (sets_steps_) {
    left_.steps.reset();
  }
  if (sets_passes_) {
    left_.passes.reset();
  }
}

WorkBudget::Job::Job(WorkBudget& budget, Purpose purpose, const std::stop_token& stop)
    : budget_(budget) {
  assert(budget.stop_ == nullptr && "an evaluator starts no tasks, so its jobs do not nest");
  ir::throw_if_cancelled(stop);
  budget.purpose_ = purpose;
  budget.stop_ = &stop;
}

WorkBudget::Job::~Job() {
  budget_.purpose_ = Purpose::value;
  budget_.stop_ = nullptr;
}

WorkBudget::Allowance WorkBudget::steps_for(std::size_t tuples) {
  return tuples > small_batch ? Allowance{.steps = batch_steps} : Allowance();
}

WorkBudget::Allowance WorkBudget::allowance_for(const ir::Expr& expr, const Frame& frame,
                                                std::size_t tuples, bool can_retry) const {
  Allowance allowance = may_count_runaways(expr, frame) ? steps_for(tuples) : Allowance();
  if (is_outermost_loop(expr)) {
    const auto at_least_one = static_cast<std::int64_t>(std::max<std::size_t>(1, tuples));
    allowance.passes = can_retry ? batch_passes : ir::max_nested_passes * at_least_one;
  }
  return allowance;
}

void WorkBudget::count_runaways(const ir::Expr& expr, const Vector& value, std::size_t lanes) {
  if (value.faults == nullptr || purpose_ != Purpose::pruning) {
    return;
  }
  for (const Fault fault : std::span(value.faults, lanes)) {
    if (fault && fault.kind() == ir::FaultKind::too_many_steps) {
      ++runaways_[&expr];
    }
  }
}

void WorkBudget::note_too_many_passes(const ir::Expr& loop) {
  if (purpose_ == Purpose::judging) {
    throw OverBudget(true);
  }
  runaways_[&loop] = max_runaways;
}

bool WorkBudget::skips(const ir::Expr& expr) const {
  if (!may_skip()) {
    return false;
  }
  const auto known = runaways_.find(&expr);
  return known != runaways_.end() && known->second >= max_runaways;
}

}  // namespace crosscheck::engine
