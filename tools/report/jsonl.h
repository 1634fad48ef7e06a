// One finding a line, for programs. docs/command-line.md defines the keys.
#pragma once

#include "tools/report/format.h"

namespace crosscheck::tools {

std::unique_ptr<Writer> make_jsonl_writer(Output& output, const WriterOptions& options);

}  // namespace crosscheck::tools
