// Works out which findings a user means to accept.
#pragma once

#include <utility>
#include <vector>

#include "engine/crosscheck.h"
#include "engine/results/waivers/open_report.h"

namespace crosscheck::engine {

/// The positions in `report.all()` of the rule and of each finding, but for errors and for those
/// that are waived. Throws InputError if a named rule is not checked, or if named records are not
/// those of just one open tuple.
std::vector<std::pair<std::size_t, std::size_t>> choose_findings(
    const OpenReport& report, const Checker::Acceptance& acceptance);

}  // namespace crosscheck::engine
