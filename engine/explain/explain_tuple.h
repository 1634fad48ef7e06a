// Explains a tuple that a user names, whether or not it is a finding.
#pragma once

#include "engine/report.h"
#include "engine/tracker/tracker.h"

namespace crosscheck::engine {

/// As Checker::explain. `report` is the tracker's, without its waived findings.
Explanation explain_tuple(const Tracker& tracker, const Report& report, const std::string& rule,
                          const std::vector<std::string>& records);

}  // namespace crosscheck::engine
