// A project's files as they were at a git revision, in a temporary folder. The work tree and the
// repository's index are left alone.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "engine/crosscheck.h"

namespace crosscheck::tools {

class Revision {
 public:
  /// The repository is the one that holds the first of the project's data. Throws InputError.
  Revision(const Project& project, std::string name);
  ~Revision();

  Revision(const Revision&) = delete;
  Revision& operator=(const Revision&) = delete;

  /// Files outside the repository are taken as they are now. Data that the revision lacks is left
  /// out; such definitions are too, or with `borrows_definitions` are taken as they are now.
  Project project(bool borrows_definitions) const;

  /// Warnings about where that project is not the revision's own.
  std::vector<Diagnostic> caveats(bool borrows_definitions) const;

  /// Calls the temporary files "REVISION:PATH".
  std::string with_own_paths(std::string text) const;

 private:
  std::vector<std::filesystem::path> places_in_repository(const std::string& path) const;
  std::vector<std::filesystem::path> places_of_inputs() const;
  bool leads_outside(const std::string& path) const;
  std::optional<std::string> as_it_was(const std::string& path) const;
  std::vector<std::string> as_they_were(const std::vector<std::string>& paths, bool borrows) const;
  void read_own_project();
  void check_out(const std::string& tree);
  void redirect_link(const std::filesystem::path& link) const;
  std::string run_git(std::vector<std::string> arguments,
                      const std::string& input = "/dev/null") const;

  Project project_;
  std::optional<Project> own_project_;  // if the revision has another project file
  std::string name_;
  std::filesystem::path repository_;
  std::filesystem::path folder_;
};

}  // namespace crosscheck::tools
