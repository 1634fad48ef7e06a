// What the commands that check have in common.
#pragma once

#include <optional>

#include "tools/cli/job/arguments.h"

namespace crosscheck::tools {

/// Warns if there are no rules, and as `warn_if_checked_in_part` does.
void warn_of_gaps(const Summary& summary, const Project& project, Console& console);

/// Names each rule that has evaluation errors or has stopped at a limit. So whenever the exit code
/// is ExitCode::checked_in_part, standard error says why.
void warn_if_checked_in_part(const Summary& summary, Console& console);

/// `counted` holds the findings that can fail the run: all, or in a diff the new ones.
ExitCode exit_code(const Summary& all, const Summary& counted, std::optional<Severity> fail_on);

}  // namespace crosscheck::tools
