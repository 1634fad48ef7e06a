// Runs the rules and computations of machines, whose results are globals.
#pragma once

#include <span>

#include "engine/findings/collector.h"
#include "engine/tracker/machines/globals.h"

namespace crosscheck::engine {

struct TrackedRule;

/// Of these rules, which are of one stage, runs the operations that are neither disabled nor
/// blocked.
void run_operations(Globals& globals, const Globals::Round& round,
                    std::span<const std::size_t> stage, std::vector<TrackedRule>& rules);

/// The counterexamples of an operation that has run, or its error. Its messages go to `tracked`.
RuleFindings findings_of(const Globals::Round& round, const ir::Operation& operation,
                         TrackedRule& tracked);

}  // namespace crosscheck::engine
