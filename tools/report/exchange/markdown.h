// A comment for a pull request. It always fits into one of GitHub's, and says what it leaves out.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_markdown(const Results& results, Output& output);

}  // namespace crosscheck::tools
