// The program's commands. Each throws InputError for what ends in ExitCode::not_checked.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "engine/crosscheck.h"
#include "tools/io/console.h"
#include "tools/report/format.h"

namespace crosscheck::tools {

enum class ExitCode : int { passed = 0, failed = 1, not_checked = 2, checked_in_part = 3 };

/// What the command line asks for.
struct Arguments {
  using Command = ExitCode (*)(const Arguments& arguments, Console& console);

  Command command = nullptr;
  Project project;
  Options options;

  std::string format = "text";
  WriterOptions writing;
  std::string output;
  std::string stats;
  std::optional<Severity> fail_on = Severity::error;  ///< None for "never".

  bool prints_diff = false;
  std::string since;
  std::vector<std::string> reports;

  bool polls = false;
  std::size_t poll_milliseconds = 250;

  bool prints_ir = false;
  bool prints_plans = false;
};

ExitCode run(const Arguments& arguments, Console& console);
ExitCode watch(const Arguments& arguments, Console& console);
ExitCode diff(const Arguments& arguments, Console& console);
ExitCode lint(const Arguments& arguments, Console& console);

}  // namespace crosscheck::tools
