// The report for a person: findings by rule, each requirement with its place and sentence, and a
// summary. It holds no times, so that two runs over the same files print the same bytes.
#pragma once

#include "tools/report/format.h"

namespace crosscheck::tools {

std::unique_ptr<Writer> make_text_writer(Output& output, const WriterOptions& options);

}  // namespace crosscheck::tools
