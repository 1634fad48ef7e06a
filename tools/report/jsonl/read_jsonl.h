// Reads a saved `jsonl` report back.
#pragma once

#include <memory>
#include <string>

#include "engine/report.h"

namespace crosscheck::tools {

/// Throws InputError for a line that is not a finding.
std::unique_ptr<const Report> read_jsonl(const std::string& path);

}  // namespace crosscheck::tools
