// One finding a line, for programs. docs/command-line.md defines the keys.
#pragma once

#include "tools/report/writer.h"

namespace crosscheck::tools {

void write_jsonl(const Report& report, const WriterOptions& options, Output& output);

}  // namespace crosscheck::tools
