// What the commands that check have in common.
#pragma once

#include <optional>

#include "tools/cli/commands/commands.h"

namespace crosscheck::tools {

/// Warns if there are no rules, and of each that stopped at the limit of findings.
void warn_of_gaps(const Summary& summary, const Project& project, Console& console);

/// `counted` holds the findings that can fail the run: all, or in a diff the new ones.
ExitCode exit_code(const Summary& all, const Summary& counted, std::optional<Severity> fail_on);

}  // namespace crosscheck::tools
