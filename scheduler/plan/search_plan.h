// How a loop over all the requirements of a type finds the few that matter: a semi-join, or under
// a negation an anti-join, by an index that the evaluator probes for each tuple.
//
//   for any t: test (t.passed and a in t.verifies)
//   where t.passed      index each x in t.verifies (x)      probe a
#pragma once

#include <optional>

#include "scheduler/keys/key.h"
#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

struct SearchPlan {
  Query query;                  ///< Of one variable: the requirement.
  std::optional<KeyPair> keys;  ///< The probe reads the other parameters of the search.
};

/// The conjuncts of the search's predicate on these arguments, but for those that search in turn.
Conditions plain_conjuncts(ir::ExprPool& pool, const ir::Search& search, ir::Operands arguments,
                           std::uint32_t first_slot);

SearchPlan plan_search(ir::ExprPool& pool, const ir::Search& search);

}  // namespace crosscheck::scheduler
