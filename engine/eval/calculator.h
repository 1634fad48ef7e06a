// Evaluates a program's expressions on values that come from no corpus.
#pragma once

#include "engine/eval/evaluator.h"
#include "engine/eval/thread_evaluators.h"

namespace crosscheck::engine {

class Calculator {
 public:
  /// It sees the program as it is now. Any threads may then use it.
  explicit Calculator(const ir::Program& program)
      : corpus_(program.model), world_(program, corpus_, no_words()), evaluators_(world_) {}

  /// Some `any` values, each the one parameter of a lane, on this thread's evaluator.
  class Batch {
   public:
    /// Throws InputError for a value past the limits, which `name` then names.
    Batch(Calculator& calculator, std::span<const std::string_view> values,
          const std::string& name);

    /// The result lasts as long as the batch.
    Vector evaluate(const ir::Expr& expr, Lanes lanes) {
      return evaluator.evaluate(expr, frame_, lanes);
    }

    /// The bytes of the one lane's string or `any`. Throws InputError for a fault.
    std::string_view value_of(const ir::Expr& expr);

    Evaluator& evaluator;

   private:
    Scratch::Scope scratch_;
    Values::Scope computed_;
    Vector parameter_;
    Frame frame_;
  };

 private:
  static const storage::Thesaurus& no_words();

  storage::Corpus corpus_;
  World world_;
  ThreadEvaluators evaluators_;
};

/// At the operation that raised it.
Diagnostic describe_fault(const ir::Program& program, ir::Fault fault);

}  // namespace crosscheck::engine
