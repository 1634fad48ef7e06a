// The report for a person: findings by rule, each requirement with its place and sentence, and a
// summary. It holds no times, so that two runs over the same files print the same bytes.
#pragma once

#include "tools/report/writer.h"

namespace crosscheck::tools {

void write_text(const Report& report, const WriterOptions& options, Output& output);

}  // namespace crosscheck::tools
