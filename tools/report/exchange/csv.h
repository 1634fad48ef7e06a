// A row for each finding, as RFC 4180 has it, for a spreadsheet. No cell is taken for a formula, a
// number or a date, and none is longer than Excel allows.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_csv(const Results& results, Output& output);

}  // namespace crosscheck::tools
