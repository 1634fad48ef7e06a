// What a run did and what it cost, as one JSON object. docs/command-line.md defines the keys.
#pragma once

#include <string>

#include "engine/report.h"

namespace crosscheck::tools {

std::string format_stats(const Summary& summary, double write_seconds);

}  // namespace crosscheck::tools
