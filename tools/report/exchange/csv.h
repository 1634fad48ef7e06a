#pragma once

#include "tools/report/format.h"

namespace crosscheck::tools {

void write_csv(const Results& results, Output& output);

}  // namespace crosscheck::tools
