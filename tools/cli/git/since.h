// `run --since`: checks a project as it was at a git revision, and then updates it to the work
// tree.
#pragma once

#include <string>

#include "engine/crosscheck.h"

namespace crosscheck::tools {

/// Replaces `checker` with one that has checked the work tree. Throws InputError.
Diff check_since(const std::string& revision, const Project& project, const Options& options,
                 Checker& checker);

}  // namespace crosscheck::tools
