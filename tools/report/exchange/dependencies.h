// The rules and computations as a graph for Graphviz, coloured by how each has ended, with an arrow
// from each to those that wait for it.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_dependencies(const Results& results, Output& output);

}  // namespace crosscheck::tools
