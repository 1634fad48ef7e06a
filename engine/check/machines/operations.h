// Runs the rules and computations of machines, whose results are globals.
#pragma once

#include <map>
#include <span>

#include "engine/check/findings/collector.h"
#include "engine/check/machines/globals.h"
#include "engine/check/result.h"

namespace crosscheck::engine {

/// Runs the selected operations among these rules, which are of one stage, unless they are disabled
/// or blocked. Returns the counterexamples or the error of each, by rule. Whether it is disabled,
/// and its messages, go to its entry in the result.
std::map<std::size_t, RuleFindings> run_operations(std::span<const std::size_t> stage,
                                                   Globals& globals, CheckResult& result);

}  // namespace crosscheck::engine
