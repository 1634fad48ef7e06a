// Paths with wildcards: `*`, `?` and `[...]` within a name, and `**` for any number of folders.
#pragma once

#include <string>
#include <vector>

#include "ir/base/file_system.h"

namespace crosscheck::storage {

class Glob {
 public:
  /// The path of something that exists has no wildcards, whatever its name.
  Glob(const ir::FileSystem& files, const std::string& path);

  bool has_wildcards() const { return !names_.empty(); }

  /// The path up to its first wildcard; empty for the current folder.
  const std::string& root() const { return root_; }

  /// For a path that starts with the root: whether it matches, or whether something in it could.
  bool matches(const std::string& path) const { return follow(path).back(); }
  bool may_match_inside(const std::string& folder) const;

 private:
  /// For each count of the pattern's names, whether so many can match the path.
  std::vector<bool> follow(const std::string& path) const;

  std::string root_;
  std::vector<std::string> names_;
};

}  // namespace crosscheck::storage
