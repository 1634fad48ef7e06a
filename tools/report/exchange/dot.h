// Findings as a graph for Graphviz: a box for each record, an arrow for a finding on two of them,
// and a note with lines to its records for any other.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_dot(const Results& results, Output& output);

}  // namespace crosscheck::tools
