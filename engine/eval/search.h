// Finds, for each lane, the requirements that a loop over all of a type has to visit.
#pragma once

#include "engine/eval/evaluator.h"

namespace crosscheck::engine {

/// By position, distinct records, in the evaluator's scratch memory. Without `may_prune`, each lane
/// gets them all.
const scheduler::Records* search_records(Evaluator& evaluator, const ir::Expr& domain,
                                         const Frame& frame, Lanes lanes, bool may_prune);

}  // namespace crosscheck::engine
