// Finds, for each lane, the requirements that a loop over all of a type has to visit.
#pragma once

#include <functional>
#include <optional>

#include "engine/eval/evaluator.h"
#include "scheduler/run/index.h"

namespace crosscheck::engine {

/// By position, distinct records, in the evaluator's scratch memory. Without `may_prune`, each lane
/// gets them all.
const scheduler::Records* search_records(Evaluator& evaluator, const ir::Expr& domain,
                                         const Frame& frame, Lanes lanes, bool may_prune);

/// `variables` are the search's parameters after the first.
void probe_keys(Evaluator& evaluator, const scheduler::Key& key, const scheduler::KeyCounts& counts,
                ir::Operands variables, const Frame& frame, Lanes lanes,
                scheduler::KeyColumn& keys);

/// Visits each lane that has candidates, with the distinct ones. One that meets a good share of
/// `all` the records gets nothing, and is to take them all, so that a batch needs little memory.
void for_each_lane(Scratch& scratch, const scheduler::Candidates& candidates, std::size_t all,
                   const std::function<void(Lane, std::optional<scheduler::Records>)>& visit);

}  // namespace crosscheck::engine
