// Brings the findings in line with a corpus that was just updated, and with a new setup.
//
// For each rule it finds the dirty requirements, which the rule can tell from before. It drops the
// findings that hold one of those, and joins just them with the rest. A rule whose definition has
// changed is checked in full.
#pragma once

#include "engine/tracker/stages.h"
#include "storage/update/propagate.h"

namespace crosscheck::engine {

struct RecheckRequest {
  const storage::Propagated& propagated;
  const storage::Referrers& referrers;
  const Blocker& blocker;
  Observer& observer;
};

/// `state` comes as it was for `changes.before`, and `result` with just its setup, corpus and
/// integrity. Both are brought up to date, and the changes to the rules are added to `changes`.
/// Requires: the new setup has the same model as the old.
void recheck(const RecheckRequest& request, TrackedState& state, CheckResult& result,
             Changes& changes);

/// Plans each rule that is checked from each of its variables, and builds what an update reads.
void prepare_rules(RuleRunner& runner, CheckResult& result);

}  // namespace crosscheck::engine
