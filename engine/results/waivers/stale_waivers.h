// The waivers that need a user's attention: those that have lapsed, and those that are unused.
#pragma once

#include <span>
#include <vector>

#include "engine/results/waivers/review.h"

namespace crosscheck::engine {

/// The verdicts that make a waiver of this rule unused. A waiver without a finding is not unused
/// while its rule is incomplete, as the finding may be among those that were cut.
std::span<const Verdict> unused_verdicts(const Summary& summary, const std::string& rule);

/// About the first few of each kind, in the order of the file.
std::vector<Diagnostic> warn_of_stale_waivers(const ReviewedResult& reviewed,
                                              const Summary& summary);

}  // namespace crosscheck::engine
