// What a command is to do: the project file, with the command line on top of it.
#pragma once

#include <cstdint>
#include <utility>

#include "tools/cli/job/arguments.h"
#include "tools/report/destinations.h"

namespace crosscheck::tools {

struct Job {
  Project project;  ///< The command's own output is no data.
  Options options;  ///< Its callbacks go to the console.
  std::vector<Destination> destinations;
  std::size_t shown = 10;
  std::optional<Severity> fail_on{};  ///< None for "never".

  /// The state's folder is still no data.
  void do_without_state() { project.not_data.push_back(std::exchange(project.state, {})); }
};

enum class Needs : std::uint8_t { nothing, definitions, data };

/// Throws InputError, also if an output would replace an input.
Job job_for(const Arguments& arguments, Needs needs, Console& console);

/// Throws InputError if the output is one of the inputs.
void refuse_to_overwrite(const std::vector<std::string>& inputs, const std::string& output);

/// Throws an InputError about the command line.
[[noreturn]] void refuse_usage(std::string message, std::string help);

}  // namespace crosscheck::tools
