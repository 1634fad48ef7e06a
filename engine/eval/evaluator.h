// The one evaluator: it computes rules as written, what plans leave of them, and the parts of keys.
//
// It walks the IR once for a whole batch. `and`, `or`, `? :` and loops pass only the undecided
// lanes on, so each tuple gets just the work that evaluating it alone would. A fault is a third
// truth value and belongs to its lane. One thread uses it.
#pragma once

#include <functional>
#include <map>

#include "engine/eval/loop_join.h"
#include "engine/eval/loops/passes.h"
#include "engine/eval/operations/builtins.h"
#include "engine/eval/values/values.h"
#include "engine/eval/values/vector.h"
#include "engine/eval/work_budget.h"
#include "ir/core/expr.h"
#include "storage/values/scratch.h"

namespace crosscheck::engine {

class Gathering;

class Evaluator {
 public:
  explicit Evaluator(const World& world) : values(world), builtins_(values) {}

  /// Results lie in `scratch` and `values`, until the caller's scopes end.
  Vector evaluate(const ir::Expr& expr, const Frame& frame, Lanes lanes);

  /// The same for a caller that only reads or hashes a string's bytes: it may be transient.
  Vector evaluate_bytes(const ir::Expr& expr, const Frame& frame, Lanes lanes);

  Vector all_of(ir::Operands conditions, const Frame& frame, Lanes lanes);
  Domain domain(const ir::Expr& expr, const Frame& frame, Lanes lanes);

  Vector uniform(Word word, std::size_t size);
  Vector failure(Fault fault, std::size_t size);

  /// A frame whose parameters are the contents of the tuples' `variables`.
  Frame frame_of(const scheduler::Tuples& tuples, ir::VariableMask variables);

  /// A frame with a lane for each of `lanes`, whose parameters are the values of `arguments`.
  /// A null argument is skipped.
  Frame frame_of(ir::Operands arguments, std::size_t slots, const Frame& caller, Lanes lanes);

  /// Drops what the evaluator remembers of the corpus.
  void forget();

  Scratch scratch;
  Values values;
  WorkBudget budget;

 private:
  class StepCounter;

  Vector variable(const Vector& all, const Frame& frame, Lanes lanes);
  Vector operation(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  void operate(const ir::Expr& expr, const Frame& frame, Lanes lanes, Result& result,
               Scratch* transients);
  Vector connective(bool decisive, ir::Operands operands, const Frame& frame, Lanes lanes);
  Vector choice(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Passes passes_of(const ir::Expr& loop, const Frame& frame, Lanes lanes, Result& result);
  Vector loop(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Vector eval_with_budget(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Vector eval_in_smaller_batches(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Vector call_or_loop(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Vector pass(const ir::Expr& body, const Frame& frame, Lanes lanes);
  void run_passes_as_lanes(const ir::Expr& loop, const Frame& frame, Lane lane, Lane position,
                           std::span<const Word> members, Result& result, Gathering& gathering);
  Vector repeat(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Vector unless_false(const ir::Expr& condition, const Frame& frame, Lanes lanes);
  Vector closed_search(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  Vector call(const ir::Expr& expr, const Frame& frame, Lanes lanes);
  void recursive_call(const ir::Expr& expr, Frame& callee, Result& result);
  void call_lanes_in_turn(const ir::Expr& body, const Frame& callee, Lanes lanes, Result& result);

  std::map<const ir::Expr*, std::pair<Word, Fault>> closed_searches_;
  Builtins builtins_;
  LoopJoin loop_join_;
};

}  // namespace crosscheck::engine
