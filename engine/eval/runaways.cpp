// The part of the evaluator that watches for runaways.
#include "engine/eval/runaways.h"

#include <algorithm>

#include "engine/eval/assignment.h"
#include "engine/eval/evaluator.h"
#include "ir/limits.h"

namespace crosscheck::engine {

using ir::Expr;
using ir::FaultKind;

bool Evaluator::is_avoided(const Expr& expr) const {
  const auto known = runaways_.find(&expr);
  return overrun == Overrun::avoid && known != runaways_.end() && known->second >= max_runaways;
}

/// An outermost recursive call or counting loop, where runaways are to be avoided.
Vector Evaluator::warily(const Expr& expr, const Frame& frame, Lanes lanes) {
  const auto counted = [&](Lanes some) {
    if (is_avoided(expr)) {
      return failure({FaultKind::too_many_steps, expr.site}, some.size());
    }
    const Vector value = dispatch(expr, frame, some);
    for (std::size_t i = 0; value.faults != nullptr && i < some.size(); ++i) {
      if (value.faults[i] && value.faults[i].kind() == FaultKind::too_many_steps) {
        ++runaways_[&expr];
      }
    }
    return value;
  };
  if (lanes.size() <= few_tuples || batch_steps_left) {
    return counted(lanes);
  }

  try {
    const Assignment trial(batch_steps_left, std::optional(max_batch_steps));
    return counted(lanes);
  } catch (const HeavyBatch&) {
    Result result(scratch, lanes.size());
    for (std::size_t first = 0; first < lanes.size(); first += few_tuples) {
      const Scratch::Scope scope(scratch);
      const std::size_t count = std::min(few_tuples, lanes.size() - first);
      result.scatter(first_lanes(lanes.size()).subspan(first, count),
                     counted(lanes.subspan(first, count)));
    }
    return result.vector();
  }
}

void Evaluator::count_steps(std::size_t steps) {
  if (!batch_steps_left) {
    return;
  }
  *batch_steps_left -= static_cast<std::int64_t>(steps);
  if (*batch_steps_left < 0) {
    throw HeavyBatch();
  }
}

/// An outermost loop. A batch gets part of one tuple's passes; where those are not enough, each of
/// its tuples is tried alone.
Vector Evaluator::nest(const Expr& expr, const Frame& frame, Lanes lanes) {
  const Fault too_many(FaultKind::too_many_steps, expr.site);
  const auto within = [&](std::int64_t passes, Lanes some) -> std::optional<Vector> {
    if (is_avoided(expr)) {
      return std::nullopt;
    }
    try {
      const Assignment allowance(passes_left_, std::optional(passes));
      return run_loop(expr, frame, some);
    } catch (const TooManyPasses&) {
      return std::nullopt;
    }
  };
  const auto at_most = [&](Lanes some) {
    const std::optional<Vector> value =
        within(ir::max_nested_passes * std::max<std::int64_t>(1, std::ssize(some)), some);
    if (!value && overrun == Overrun::give_up) {
      throw TooManyPasses();
    }
    if (!value) {
      runaways_[&expr] = max_runaways;
    }
    return value ? *value : failure(too_many, some.size());
  };

  // Steps that are spent cannot be spent again.
  if (lanes.size() <= 1 || (frame.budgets != nullptr && expr.metered)) {
    return at_most(lanes);
  }
  if (const std::optional<Vector> value = within(ir::max_nested_passes / 4, lanes)) {
    return *value;
  }
  Result result(scratch, lanes.size());
  for (std::size_t i = 0; i < lanes.size(); ++i) {
    const Scratch::Scope scope(scratch);
    result.scatter(first_lanes(lanes.size()).subspan(i, 1), at_most(lanes.subspan(i, 1)));
  }
  return result.vector();
}

void Evaluator::count_passes(std::size_t lanes) {
  if (!passes_left_) {
    return;
  }
  *passes_left_ -= std::max(static_cast<std::int64_t>(lanes), ir::least_batch_passes);
  if (*passes_left_ < 0) {
    throw TooManyPasses();
  }
}

}  // namespace crosscheck::engine
