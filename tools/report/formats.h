// The table of all report formats.
#pragma once

#include <map>
#include <string>

#include "tools/report/common/format.h"

namespace crosscheck::tools {

/// By the name that --format takes.
const std::map<std::string, Format>& formats();

}  // namespace crosscheck::tools
