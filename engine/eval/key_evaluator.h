// Follows a key's recipe for a batch of tuples, with the evaluator for the expressions in it.
#pragma once

#include "engine/eval/evaluator.h"
#include "scheduler/run/evaluation.h"

namespace crosscheck::engine {

/// With `tally`, adds to it all the keys that it chooses among.
void evaluate_keys(Evaluator& evaluator, const scheduler::Key& key, const Frame& frame,
                   const scheduler::KeyCounts& counts, scheduler::KeyCounts* tally,
                   scheduler::KeyColumn& column);

}  // namespace crosscheck::engine
