#include "storage/load/glob.h"

#include <algorithm>
#include <filesystem>

#include <fnmatch.h>

namespace crosscheck::storage {

namespace fs = std::filesystem;

Glob::Glob(const ir::FileSystem& files, const std::string& path) {
  fs::path root;
  for (const fs::path& name : fs::path(path)) {
    const bool is_plain =
        name.native().find_first_of("*?[") == std::string::npos || files.exists(root / name);
    if (names_.empty() && is_plain) {
      root /= name;
    } else if (!name.empty()) {
      names_.push_back(name);
    }
  }
  root_ = names_.empty() ? path : root.string();
}

bool Glob::may_match_inside(const std::string& folder) const {
  const std::vector<bool> states = follow(folder);
  return std::find(states.begin(), states.end() - 1, true) != states.end() - 1;
}

std::vector<bool> Glob::follow(const std::string& path) const {
  std::vector<bool> states(names_.size() + 1);
  const auto skip_empty_runs = [&] {
    for (std::size_t i = 0; i < names_.size(); ++i) {
      states[i + 1] = states[i + 1] || (states[i] && names_[i] == "**");
    }
  };

  states[0] = true;
  skip_empty_runs();
  for (const fs::path& name : fs::path(path).lexically_normal().lexically_relative(
           root_.empty() ? fs::path(".") : fs::path(root_).lexically_normal())) {
    std::vector<bool> next(states.size());
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (states[i] && ::fnmatch(names_[i].c_str(), name.c_str(), 0) == 0) {
        next[names_[i] == "**" ? i : i + 1] = true;
      }
    }
    states = std::move(next);
    skip_empty_runs();
  }
  return states;
}

}  // namespace crosscheck::storage
