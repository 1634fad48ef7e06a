#pragma once

#include "tools/report/format.h"

namespace crosscheck::tools {

void write_html(const Results& results, Output& output);

}  // namespace crosscheck::tools
