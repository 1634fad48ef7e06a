// Explains a tuple that a user names, whether or not it is a finding.
#pragma once

#include "engine/check/result.h"
#include "engine/report.h"

namespace crosscheck::engine {

/// As Checker::explain. `report` is the result's, without its waived findings.
Explanation explain_tuple(const CheckResult& result, const Report& report, const std::string& rule,
                          const std::vector<std::string>& records);

}  // namespace crosscheck::engine
