// Joins a loop with the tuples that run it, so that each visits only the values that can matter.
//
// The planner derives keys from the loop's body. For a loop over all of a type, the catalog holds
// an index of the requirements by those keys. A set gets such an index here, once it has been
// looped over several times. Either index is then probed in the same way, for each tuple.
#pragma once

#include <memory>

#include "engine/eval/loops/passes.h"
#include "ir/core/expr.h"

namespace crosscheck::engine {

class Evaluator;

class LoopJoin {
 public:
  LoopJoin();
  ~LoopJoin();

  /// What the loop has to visit, in the evaluator's scratch memory. Without `may_prune`, that is
  /// all of its type or collection.
  Domain domain_of(Evaluator& evaluator, const ir::Expr& loop, const Frame& frame, Lanes lanes,
                   bool may_prune);

  /// Drops the indexes of sets.
  void forget();

 private:
  struct SetIndexes;

  const std::span<const Word>* members_to_visit(Evaluator& evaluator, const Domain& sets,
                                                const Frame& frame, Lanes lanes);

  std::unique_ptr<SetIndexes> set_indexes_;
};

}  // namespace crosscheck::engine
