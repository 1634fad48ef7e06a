#include "engine/session/read_program.h"

#include <algorithm>
#include <filesystem>
#include <utility>

#include "ir/languages/compile.h"
#include "ir/source/languages.h"

namespace crosscheck::engine {
namespace {

namespace fs = std::filesystem;

constexpr const char* how_to_allow =
    "move it into the project's folder, or allow it with --allow-read";

bool names_files(const std::string& path) {
  return ir::language_of(path) != ir::Language::rules;
}

/// Links are followed first. A file is inside itself.
bool is_inside(const ir::FileSystem& files, const std::string& path, const std::string& folder) {
  const std::string root = folder.empty() ? "." : folder;
  const fs::path relative = fs::path(files.resolve(path))
                                .lexically_relative(files.exists(root) ? files.resolve(root) : "");
  return !relative.empty() && *relative.begin() != "..";
}

/// What a project says about its definitions.
class Inputs {
 public:
  explicit Inputs(const Project& project)
      : files(files_of(project)),
        paths(project.definitions),
        settings{fs::path(project.file).parent_path(), {}, project.constants},
        readable_(project.readable) {
    for (const auto& [script, type] : project.validators) {
      paths.push_back(script);
      settings.bindings.emplace_back(script, type);
    }
  }

  /// A script or machine may name what is in the project's folder or in that of one of its kind,
  /// and what the user allows.
  bool allows(const std::string& path) const {
    return is_inside(files, path, settings.root) ||
           std::ranges::any_of(
               readable_, [&](const std::string& root) { return is_inside(files, path, root); }) ||
           std::ranges::any_of(paths, [&](const std::string& script) {
             return names_files(script) && is_inside(files, path, fs::path(script).parent_path());
           });
  }

  ir::Source operator()(const std::string& path) const {
    if (!allows(path)) {
      throw InputError(ir::error_in(path, "it lies outside the project", how_to_allow));
    }
    return ir::read_source(files, path);
  }

  bool is_unchanged(const ir::Source& source) const {
    try {
      return source.is_built_in || (*this)(source.path) == source;
    } catch (const InputError&) {
      return false;
    }
  }

  const ir::FileSystem& files;
  std::vector<std::string> paths;
  ir::ScriptSettings settings;

 private:
  std::vector<std::string> readable_;
};

}  // namespace

std::shared_ptr<const ir::Program> read_program(const Project& project,
                                                std::shared_ptr<const ir::Program> known) {
  const Inputs inputs(project);
  std::vector<ir::Source> sources = ir::read_sources(inputs.files, inputs.paths);
  if (known && known->scripts == inputs.settings) {
    const std::span<const ir::Source> all(known->sources);
    if (std::ranges::equal(all.first(known->named_sources), sources) &&
        std::ranges::all_of(all.subspan(known->named_sources), [&](const ir::Source& source) {
          return inputs.is_unchanged(source);
        })) {
      return known;
    }
  }
  return ir::compile(std::move(sources), inputs.settings, inputs);
}

std::shared_ptr<const ir::Program> read_program_alone(const Project& project) {
  Inputs inputs(project);
  inputs.settings.allows_open_constants = true;
  return ir::compile(ir::read_sources(inputs.files, inputs.paths), inputs.settings, inputs);
}

void require_readable(const Project& project, const ir::Program& program, const ir::Global& file) {
  if (!file.is_given && !Inputs(project).allows(file.name)) {
    ir::ErrorLog errors(program.sources);
    errors.add(file.span, "'" + file.name + "' lies outside the project", how_to_allow);
    errors.throw_if_any();
  }
}

std::shared_ptr<const ir::Program> read_validator(const std::string& path,
                                                  const std::vector<std::string>& readable) {
  const std::string beside = fs::path(path).replace_extension(".vld");
  return ir::compile_validator(ir::read_source(ir::disk(), path),
                               Inputs({.definitions = {beside}, .readable = readable}));
}

std::vector<std::string> files_named_in(const ir::Program& program) {
  std::vector<std::string> named;
  for (const ir::Source& source : std::span(program.sources).subspan(program.named_sources)) {
    if (!source.is_built_in) {
      named.push_back(source.path);
    }
  }
  for (const ir::Global& global : program.globals) {
    if (global.is_file()) {
      named.push_back(global.name);
    }
  }
  return named;
}

std::vector<std::string> files_named_by_scripts(const Project& project) {
  const Inputs inputs(project);
  std::vector<std::string> named;
  const auto note = [&](const std::string& path) {
    if (inputs.allows(path)) {
      named.push_back(path);
    }
    return inputs(path);
  };
  try {
    if (std::ranges::any_of(inputs.paths, names_files)) {
      const auto program =
          ir::compile(ir::read_sources(inputs.files, inputs.paths), inputs.settings, note);
      return files_named_in(*program);
    }
  } catch (const InputError&) {
    return named;  // checking reports it
  }
  return named;
}

}  // namespace crosscheck::engine
