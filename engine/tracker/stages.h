// Takes the rules of a program through one check, a stage of the dependency graph at a time. A
// first check and an update differ only in how they find a rule's findings.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>

#include "engine/tracker/tracked_state.h"

namespace crosscheck::engine {

/// Decides whether a rule or built-in check keeps the rules that depend on it from being checked.
/// In `so_far` and `changes` that rule is finished, and later ones are not. A first check has no
/// changes.
using Blocker =
    std::function<bool(const CheckResult& so_far, const Changes* changes, const std::string& rule)>;

struct StageSteps {
  std::function<bool(const std::string& rule)> blocks;

  /// Brings the result of a rule that is to be checked up to date. Threads call this for the rules
  /// of a stage at once.
  std::function<void(std::size_t rule)> check;

  /// Takes the findings of an operation, or of a rule that is not checked and so has none.
  std::function<void(std::size_t rule, RuleFindings found)> set;

  std::function<void()> end_stage = [] {};
  bool runs_operations = true;
};

/// Fills in `result`, which is to be that of `state`, and the state's memo of globals.
/// Requires: the state has a graph and a runner.
void check_in_stages(const StageSteps& steps, TrackedState& state, CheckResult& result,
                     Observer& observer);

/// Calls `work` for each of the rules on all threads, and adds the time that it takes to the
/// rule's.
void for_each_rule(std::span<const std::size_t> rules, CheckResult& result,
                   const std::function<void(std::size_t rule)>& work);

void set_findings(RuleResult& rule, RuleFindings found);

/// Gives the state a runner for this setup, unless it has one, and has the runner report to the
/// observer.
RuleRunner& provide_runner(TrackedState& state, const Setup& setup, Observer& observer);

}  // namespace crosscheck::engine
