// Diffs whose findings name the edits behind them. They last as long as the newer tracker stays as
// it is.
#pragma once

#include "engine/diff.h"
#include "engine/tracker/tracker.h"

namespace crosscheck::engine {

/// Of the update that the tracker has just made.
Diff explain_changes(const Tracker& tracker, const Changes& changes);

/// Of two trackers, by comparing all their findings.
Diff explain_changes(const Tracker& before, const Tracker& after);

}  // namespace crosscheck::engine
