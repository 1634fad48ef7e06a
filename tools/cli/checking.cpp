#include "tools/cli/checking.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iomanip>

#include <fmt/core.h>

#include "ir/text/source.h"
#include "ir/text/wording.h"

namespace crosscheck::tools {
namespace {

namespace fs = std::filesystem;

/// JSON, other than a report or statistics of ours.
bool looks_like_data(const fs::path& path) {
  std::string start;
  std::ifstream(path) >> std::setw(20) >> start;
  return start.find_first_of("[{") < 4 && !start.starts_with(R"({"rule":)") &&
         !start.starts_with(R"({"event":)") && !start.starts_with(R"({"requirements":)");
}

/// A report may lie among the data, but must not take the place of any.
void refuse_to_overwrite_input(const Project& project, const std::string& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) {
    return;
  }

  const fs::path output = fs::canonical(path, ignored);
  for (const std::vector<std::string>* inputs : {&project.definitions, &project.data}) {
    for (const std::string& named : *inputs) {
      const fs::path input = fs::canonical(named, ignored);
      const bool is_inside =
          !input.empty() && std::ranges::mismatch(input, output).in1 == input.end();
      if (input == output || (is_inside && looks_like_data(output))) {
        throw InputError(ir::error_in(path, "this file is both an input and an output",
                                      "write to another file"));
      }
    }
  }
}

}  // namespace

Project project_to_check(const Arguments& arguments) {
  Project project = arguments.project;
  for (const std::string& path : {arguments.output, arguments.stats}) {
    refuse_to_overwrite_input(project, path);
    project.not_data.push_back(path);
  }
  project.not_data.insert(project.not_data.end(), {"/dev/stdout", "/dev/stderr"});
  return project;
}

Options options_for_console(const Arguments& arguments, Console& console) {
  Options options = arguments.options;
  options.on_warning = [&console](const Diagnostic& warning) { console.print(warning); };
  options.on_progress = [&console](const Progress& progress) { console.show_progress(progress); };
  return options;
}

void warn_of_gaps(const Summary& summary, Console& console) {
  if (std::ranges::none_of(summary.rules,
                           [](const RuleSummary& rule) { return rule.place.has_value(); })) {
    console.print(
        ir::as_warning(ir::error_in({}, "there are no rules, so only links and IDs are checked",
                                    "name a file of rules with --rules")));
  }
  for (const RuleSummary& rule : summary.rules) {
    if (!rule.is_complete) {
      console.print(ir::as_warning(
          ir::error_in({},
                       fmt::format("'{}' is incomplete: it stopped after its first {}", rule.name,
                                   ir::counted(rule.findings, "finding")),
                       "narrow the rule, or raise --max-findings")));
    }
  }
}

ExitCode exit_code(const Summary& all, const Summary& counted, std::optional<Severity> fail_on) {
  if (!all.is_complete()) {
    return ExitCode::checked_in_part;
  }
  return fail_on && counted.worst_severity() >= fail_on ? ExitCode::failed : ExitCode::passed;
}

}  // namespace crosscheck::tools
