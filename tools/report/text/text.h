// The report for a person: findings by rule, each requirement with its place and sentence, and a
// summary. It holds no times, so that two runs over the same files print the same bytes.
#pragma once

#include "tools/report/common/format.h"

namespace crosscheck::tools {

void write_text(const Results& results, Output& output);
void write_text_pass(const Pass& pass, Output& output);
void write_text_failure(const InputError& error, Output& output);

}  // namespace crosscheck::tools
