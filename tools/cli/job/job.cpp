#include "tools/cli/job/job.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "engine/project.h"
#include "ir/source/languages.h"
#include "ir/source/source.h"

namespace crosscheck::tools {
namespace {

namespace fs = std::filesystem;

bool is_our_output(const fs::path& path) {
  std::string start(64, '\0');
  std::ifstream(path).read(start.data(), std::ssize(start));
  const std::string_view text =
      std::string_view(start).substr(start.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  return std::ranges::any_of(
             std::initializer_list<std::string_view>{R"({"rule":)", R"({"event":)",
                                                     R"({"operation":)", R"({"requirements":)",
                                                     R"({"$schema":)", "rule,severity,"},
             [&](std::string_view ours) { return text.starts_with(ours); }) ||
         start[0] == '\0';
}

/// A report may lie among the data, but must not take the place of any.
void refuse_to_overwrite_input(const Project& project, const std::string& path) {
  std::error_code ignored;
  if (!fs::is_regular_file(path, ignored)) {
    return;
  }

  const fs::path output = fs::canonical(path, ignored);

  const auto holds_output = [&](const std::string& root) {
    const fs::path folder = fs::canonical(root, ignored);
    return !folder.empty() && std::ranges::mismatch(folder, output).in1 == folder.end() &&
           is_data_file(project, fs::path(root) / output.lexically_relative(folder)) &&
           !is_our_output(output);
  };
  const std::vector<std::string> roots = data_roots(project);
  refuse_to_overwrite(setup_files(project), path);
  refuse_to_overwrite(roots, path);
  if (std::ranges::any_of(roots, holds_output)) {
    refuse_to_overwrite({path}, path);
  }
}

/// A machine can do without data.
bool has_machine(const std::vector<std::string>& definitions) {
  return std::ranges::count(definitions, ir::Language::machine, ir::language_of) > 0;
}

/// Flags that name all that is needed stand in for a project file; any others add to it. The
/// folders above are searched only if the flags would not do by themselves.
std::string project_path_for(const Arguments& given, Needs needs) {
  if (!given.project_path.empty() || needs == Needs::nothing) {
    return given.project_path;
  }
  const bool is_complete =
      !given.definitions.empty() && (needs == Needs::definitions || !given.data.empty());
  const bool has_only_machine = has_machine(given.definitions) && given.definitions.size() == 1;
  if (is_complete || has_only_machine) {
    return {};
  }
  const std::string found = find_project_file();
  return found == project_file_name || !has_machine(given.definitions) ? found : "";
}

ProjectFile project_file_for(const Arguments& arguments, Needs needs) {
  if (const std::string path = project_path_for(arguments, needs); !path.empty()) {
    return read_project_file(path);
  }
  ProjectFile none;
  none.project.waivers = waivers_file_name;
  return none;
}

void require_inputs(const Project& project, Needs needs) {
  const bool has_data =
      !project.data.empty() || !project.sources.empty() || has_machine(project.definitions);
  if (needs != Needs::nothing && project.definitions.empty()) {
    throw InputError(ir::error_in(project.file, "no definitions given",
                                  project.file.empty()
                                      ? "start a project with 'crosscheck init FILE', or name the "
                                        "files of types and rules with --model and --rules"
                                      : R"(add definitions = ["model.txt", "rules.txt"])"));
  }
  if (needs == Needs::data && !has_data) {
    throw InputError(ir::error_in(project.file, "no data given",
                                  project.file.empty()
                                      ? "name a file or folder of requirements with --data"
                                      : R"(add data = ["requirements"], or a [[source]])"));
  }
}

}  // namespace

void refuse_usage(std::string message, std::string help) {
  throw InputError(ir::error_in({}, std::move(message), std::move(help)));
}

void refuse_to_overwrite(const std::vector<std::string>& inputs, const std::string& output) {
  std::error_code ignored;
  if (std::ranges::any_of(inputs, [&](const std::string& input) {
        return fs::equivalent(input, output, ignored);
      })) {
    throw InputError(
        ir::error_in(output, "this file is both an input and an output", "write to another file"));
  }
}

Job job_for(const Arguments& arguments, Needs needs, Console& console) {
  ProjectFile file = project_file_for(arguments, needs);
  const std::vector<std::string> projects_reports = file.reports;
  apply_options(arguments, file);
  require_inputs(file.project, needs);

  Job job{std::move(file.project), std::move(file.options), {{arguments.format, arguments.output}}};
  Options& options = job.options;
  options.on_warning = [&console](const Diagnostic& warning) { console.print(warning); };
  options.on_progress = [&console](const Progress& progress) { console.show_progress(progress); };

  job.shown = file.show.value_or(job.shown);
  job.fail_on = file.fail_on;

  std::vector<std::string> outputs{arguments.output, arguments.stats};
  for (const std::string& report : arguments.reports) {
    outputs.push_back(job.destinations.emplace_back(parse_destination(report)).path);
  }
  for (const std::string& report : projects_reports) {
    const Destination destination = parse_destination(report);
    outputs.push_back(destination.path);
    if (arguments.reports.empty() && destination.path != arguments.output) {
      job.destinations.push_back(destination);
    }
  }
  for (const std::string& path : outputs) {
    refuse_to_overwrite_input(job.project, path);
    job.project.not_data.push_back(path);
  }
  job.project.not_data.insert(job.project.not_data.end(), {"/dev/stdout", "/dev/stderr"});
  return job;
}

}  // namespace crosscheck::tools
