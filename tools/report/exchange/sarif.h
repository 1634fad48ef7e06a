// SARIF 2.1.0, with a result on each line. A diff has the unchanged findings too, since a reader
// takes a missing result for one that was resolved.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_sarif(const Results& results, Output& output);

}  // namespace crosscheck::tools
