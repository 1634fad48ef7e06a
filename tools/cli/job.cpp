#include "tools/cli/job.h"

#include <algorithm>
#include <filesystem>
#include <fstream>

#include "engine/project.h"
#include "ir/languages.h"
#include "ir/text/source.h"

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
bool has_machine(const Project& project) {
  return std::ranges::count(project.definitions, ir::Language::machine, ir::language_of) > 0;
}

/// Flags that name all that is needed stand in for a project file; any others add to it.
ProjectFile project_file_for(const Arguments& arguments, Needs needs) {
  const Project& given = arguments.project;
  const bool is_complete =
      needs == Needs::nothing ||
      (!given.definitions.empty() && (needs == Needs::definitions || !given.data.empty() ||
                                      (has_machine(given) && given.definitions.size() == 1)));
  std::error_code ignored;
  if (!arguments.project_path.empty() || (!is_complete && fs::exists(project_file_name, ignored))) {
    return read_project_file(arguments.project_path);
  }
  ProjectFile none;
  none.project.waivers = waivers_file_name;
  return none;
}

void overlay(const Project& given, Project& project) {
  project.definitions.insert(project.definitions.end(), given.definitions.begin(),
                             given.definitions.end());
  project.data.insert(project.data.end(), given.data.begin(), given.data.end());
  project.readable.insert(project.readable.end(), given.readable.begin(), given.readable.end());
  for (std::string Project::*path : {&Project::thesaurus, &Project::state, &Project::waivers}) {
    project.*path = (given.*path).empty() ? project.*path : given.*path;
  }
  if (!given.only.empty() || !given.tags.empty()) {
    project.only = given.only;
    project.tags = given.tags;
  }
}

void require_inputs(const Project& project, Needs needs) {
  const bool has_data = !project.data.empty() || !project.sources.empty() || has_machine(project);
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
  Job job{std::move(file.project), std::move(file.options), {{arguments.format, arguments.output}}};
  overlay(arguments.project, job.project);
  require_inputs(job.project, needs);
  for (const std::string& constant : arguments.constants) {
    const std::size_t equals = constant.find('=');
    if (equals == std::string::npos) {
      refuse_usage("--set does not take '" + constant + "'", "write it as NAME=VALUE");
    }
    job.project.constants[constant.substr(0, equals)] = constant.substr(equals + 1);
  }

  Options& options = job.options;
  options.max_length = arguments.max_length.value_or(options.max_length);
  options.max_findings = arguments.max_findings.value_or(options.max_findings);
  options.threads = arguments.threads.value_or(options.threads);
  options.naive = arguments.naive;
  options.on_warning = [&console](const Diagnostic& warning) { console.print(warning); };
  options.on_progress = [&console](const Progress& progress) { console.show_progress(progress); };

  job.shown = arguments.shown.value_or(file.show.value_or(job.shown));
  job.fail_on = arguments.fail_on.empty() ? file.fail_on : severity_named(arguments.fail_on);

  std::vector<std::string> outputs{arguments.output, arguments.stats};
  for (const std::string& report : arguments.reports) {
    outputs.push_back(job.destinations.emplace_back(parse_destination(report)).path);
  }
  for (const std::string& report : file.reports) {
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
