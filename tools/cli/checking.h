// What the commands that check have in common.
#pragma once

#include <optional>

#include "tools/cli/commands.h"

namespace crosscheck::tools {

/// The command's own output is no data. Throws InputError if it would replace an input.
Project project_to_check(const Arguments& arguments);

Options options_for_console(const Arguments& arguments, Console& console);

/// Warns if there are no rules, and of each that stopped at the limit of findings.
void warn_of_gaps(const Summary& summary, Console& console);

/// `counted` holds the findings that can fail the run: all, or in a diff the new ones.
ExitCode exit_code(const Summary& all, const Summary& counted, std::optional<Severity> fail_on);

}  // namespace crosscheck::tools
