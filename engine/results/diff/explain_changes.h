// Diffs whose findings name the edits behind them.
//
// A diff holds its own findings, and the places and sentences of their records. So it stays
// readable whatever becomes of the results.
#pragma once

#include <memory>

#include "engine/diff.h"
#include "engine/results/waivers/open_report.h"

namespace crosscheck::engine {

/// Of an update. `before` is the review of `changes.before`.
Diff explain_changes(const Changes& changes, const Review& before,
                     const std::shared_ptr<const OpenReport>& after);

/// Of two results with corpora of their own, by comparing all their findings.
Diff explain_changes(const ReviewedResult& before, const std::shared_ptr<const OpenReport>& after);

}  // namespace crosscheck::engine
