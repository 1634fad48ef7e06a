// Finds, for each lane, the members of a set that a loop over it has to visit. A set that is looped
// over again and again gets an index by the search's keys, as the records of a type have.
#pragma once

#include <map>
#include <memory>

#include "engine/eval/vector.h"
#include "ir/expr.h"

namespace crosscheck::engine {

class Evaluator;

class Joins {
 public:
  Joins();
  ~Joins();

  /// By position, in the evaluator's scratch memory. `sets` are the values of the domain's set.
  const std::span<const Word>* members(Evaluator& evaluator, const ir::Expr& domain,
                                       const Vector& sets, const Frame& frame, Lanes lanes);

  void forget();

 private:
  struct Indexes;
  std::unique_ptr<Indexes> indexes_;
};

}  // namespace crosscheck::engine
