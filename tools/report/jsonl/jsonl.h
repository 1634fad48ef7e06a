// One finding a line, for programs. docs/command-line.md defines the keys.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_jsonl(const Results& results, Output& output);
void write_jsonl_pass(const Pass& pass, Output& output);
void write_jsonl_failure(const InputError& error, Output& output);

}  // namespace crosscheck::tools
