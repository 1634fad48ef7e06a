// crosscheck.toml, and starting one. Part of the public API; docs/project.md defines the file.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "engine/crosscheck.h"

namespace crosscheck {

inline constexpr const char* project_file_name = "crosscheck.toml";
inline constexpr const char* waivers_file_name = "crosscheck-waivers.toml";

/// Its paths are relative to the current folder, or absolute.
struct ProjectFile {
  Project project;
  Options options;

  // For the program.
  std::optional<Severity> fail_on = Severity::error;  ///< None for "never".
  std::optional<std::size_t> show;
  std::vector<std::string> reports;  ///< Each "FILE" or "FORMAT=FILE".
};

/// `path` is the file or its folder. Throws InputError.
ProjectFile read_project_file(const std::string& path);

/// The path of the crosscheck.toml in the current folder, or else in the nearest one above it that
/// has one. It is empty if none has.
std::string find_project_file();

/// As if the file at `path` held this text.
ProjectFile parse_project_file(const std::string& path, const std::string& text);

/// What `init` would write into the current folder.
struct ProjectDraft {
  struct File {
    std::string name;
    std::string text;
  };

  std::vector<File> files;
  std::string guesses;  ///< For people.
};

/// Infers a model from the data at `given.paths`. Its `encoding`, `separator`, `header_row`,
/// `format`, and the columns for "id" and "text" are kept if it has them. The definitions get names
/// that no file has yet. Throws InputError.
ProjectDraft draft_project(const DataSource& given);

}  // namespace crosscheck
