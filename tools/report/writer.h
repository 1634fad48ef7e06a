// A report format is a function of this type, and a line in the table of writer.cpp.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "engine/report.h"
#include "tools/io/output.h"

namespace crosscheck::tools {

struct WriterOptions {
  std::size_t shown = 10;  ///< Findings for each rule, in a format for people; 0 for all.
};

using Writer = void (*)(const Report& report, const WriterOptions& options, Output& output);

/// By the name that --format takes.
const std::map<std::string, Writer>& writers();

}  // namespace crosscheck::tools
