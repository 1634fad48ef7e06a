// An explanation as text: the rule as it was written, its records, and a tree of its conditions.
#pragma once

#include "engine/report.h"
#include "tools/report/common/output.h"

namespace crosscheck::tools {

void write_explanation(const std::string& rule, const Explanation& explanation,
                       const Report& report, Output& output);

}  // namespace crosscheck::tools
