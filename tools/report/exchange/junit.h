// JUnit XML: a suite for each rule, and a case for each finding. In a diff only new findings fail.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_junit(const Results& results, Output& output);

}  // namespace crosscheck::tools
