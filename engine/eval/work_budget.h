// The one guard against rules that run away.
//
// The language gives each tuple a limit of steps and one of passes (ir/core/limits.h). But the
// evaluator runs a thousand tuples in step, so all of them would reach a limit before any could
// report it. A batch therefore gets a smaller budget as a whole. If it overdraws that, the work is
// dropped and done again for fewer tuples at a time, until a single tuple meets its own limit.
//
// A *runaway* is a tuple that has reached a limit. After `max_runaways` of them, a rule stops.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <map>
#include <optional>
#include <stop_token>

#include "engine/eval/values/vector.h"
#include "ir/base/cancellation.h"
#include "ir/core/expr.h"
#include "ir/core/limits.h"
#include "ir/core/program.h"

namespace crosscheck::engine {

inline constexpr std::size_t max_runaways = 32;

/// So many tuples may all reach their limit of steps.
inline constexpr std::size_t small_batch = 16;

struct OverBudget : std::exception {
  explicit OverBudget(bool of_one_tuple) : is_of_one_tuple(of_one_tuple) {}

  bool is_of_one_tuple;  ///< If so, a smaller batch will not help.
};

/// One thread uses a budget.
class WorkBudget {
 public:
  /// What the evaluator's results are for. This decides what becomes of work past a limit.
  enum class Purpose : std::uint8_t {
    value,    // The tuple gets a fault.
    pruning,  // A fault means "maybe", so an expression with many runaways is no longer tried.
    judging,  // A tuple with too many passes throws OverBudget, which ends its rule.
  };

  /// So much work may be done. Without a number, there is no limit of that kind.
  struct Allowance {
    std::optional<std::int64_t> steps{};
    std::optional<std::int64_t> passes{};
  };

  /// For as long as it lives, sets those limits of the allowance that are not set already.
  class Limit {
   public:
    Limit(WorkBudget& budget, const Allowance& allowance);
    ~Limit();

    Limit(const Limit&) = delete;
    Limit& operator=(const Limit&) = delete;

   private:
    Allowance& left_;
    bool sets_steps_;
    bool sets_passes_;
  };

  /// For as long as it lives, the work has this purpose and can be cancelled.
  class Job {
   public:
    Job(WorkBudget& budget, Purpose purpose, const std::stop_token& stop);
    ~Job();

    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

   private:
    WorkBudget& budget_;
  };

  /// The steps that a batch of so many tuples may take in all.
  static Allowance steps_for(std::size_t tuples);

  /// Whether this call or loop needs an allowance of its own, since none around it bounds it.
  bool must_guard(const ir::Expr& expr, const Frame& frame) const {
    return is_outermost_loop(expr) || may_count_runaways(expr, frame);
  }

  /// Without `can_retry`, this is all that the language allows so many tuples.
  Allowance allowance_for(const ir::Expr& expr, const Frame& frame, std::size_t tuples,
                          bool can_retry) const;

  // Each of these throws OverBudget or Cancelled.
  void charge_steps(std::size_t steps) { charge(left_.steps, static_cast<std::int64_t>(steps)); }
  void charge_pass(std::size_t lanes) {
    charge(left_.passes, std::max(static_cast<std::int64_t>(lanes), ir::least_batch_passes));
  }

  void throw_if_cancelled() const {
    if (stop_ != nullptr) {
      ir::throw_if_cancelled(*stop_);
    }
  }

  /// Once a limit has ended, this tells whether it was an outer one that was passed.
  bool is_overdrawn() const { return left_.steps.value_or(0) < 0 || left_.passes.value_or(0) < 0; }

  void count_runaways(const ir::Expr& expr, const Vector& value, std::size_t lanes);

  /// A tuple has taken too many passes in this loop. Throws OverBudget if that ends its rule.
  void note_too_many_passes(const ir::Expr& loop);

  /// Whether the expression is to fault without being tried.
  bool skips(const ir::Expr& expr) const;

  /// Whether a fault may come from skipping, and so be no more than a guess.
  bool may_skip() const { return purpose_ == Purpose::pruning && !runaways_.empty(); }

  void forget_runaways() { runaways_.clear(); }

 private:
  /// The limit of passes does not count loops over all of a type.
  bool is_outermost_loop(const ir::Expr& expr) const {
    return !left_.passes && expr.is_loop() && !expr.is_search();
  }

  /// The outermost recursive call or counting loop is where a tuple runs out of steps.
  bool may_count_runaways(const ir::Expr& expr, const Frame& frame) const {
    return purpose_ == Purpose::pruning && frame.steps_left == nullptr &&
           (expr.is(ir::Op::call) ? expr.callee->recursive : expr.is_counting_loop());
  }

  void charge(std::optional<std::int64_t>& left, std::int64_t work) const {
    throw_if_cancelled();
    if (!left) {
      return;
    }
    *left -= work;
    if (*left < 0) {
      throw OverBudget(false);
    }
  }

  Purpose purpose_ = Purpose::value;
  const std::stop_token* stop_ = nullptr;
  Allowance left_;
  std::map<const ir::Expr*, std::size_t> runaways_;  // how many each expression has had
};

}  // namespace crosscheck::engine
