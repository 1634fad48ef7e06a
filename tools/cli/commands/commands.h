// The program's commands. Each throws InputError for what ends in ExitCode::not_checked.
#pragma once

#include "tools/cli/job/arguments.h"

namespace crosscheck::tools {

ExitCode init(const Arguments& arguments, Console& console);
ExitCode run(const Arguments& arguments, Console& console);
ExitCode watch(const Arguments& arguments, Console& console);
ExitCode diff(const Arguments& arguments, Console& console);
ExitCode merge_shards(const Arguments& arguments, Console& console);
ExitCode lint(const Arguments& arguments, Console& console);
ExitCode explain(const Arguments& arguments, Console& console);
ExitCode accept(const Arguments& arguments, Console& console);
ExitCode eval(const Arguments& arguments, Console& console);
ExitCode match(const Arguments& arguments, Console& console);
ExitCode validate(const Arguments& arguments, Console& console);
ExitCode generate(const Arguments& arguments, Console& console);

}  // namespace crosscheck::tools
