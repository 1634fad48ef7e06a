#include "scheduler/cpu_quota.h"

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <sstream>
#include <string>
#include <vector>

#include "ir/diagnostic.h"

namespace crosscheck::scheduler {
namespace {

namespace fs = std::filesystem;

/// The process's group in one hierarchy of control groups.
struct ControlGroup {
  fs::path mount;
  fs::path path;
  bool is_version_2 = false;
};

/// The kernel's files have no size, so they are read as streams. A missing one counts as empty.
std::string text_or_nothing(const ir::FileSystem& files, const fs::path& path) try {
  constexpr std::size_t longest = std::size_t{1} << 20U;
  return files.exists(path) ? files.open(path)->read_all(longest) : "";
} catch (const InputError&) {
  return "";
}

/// Each line reads "NUMBER:CONTROLLERS:PATH". Version 2 names no controllers.
std::vector<ControlGroup> groups_with_cpu(const ir::FileSystem& files) {
  const fs::path root = "/sys/fs/cgroup";
  std::vector<ControlGroup> groups;
  std::istringstream lines(text_or_nothing(files, "/proc/self/cgroup"));
  std::string number;
  std::string controllers;
  std::string path;
  while (std::getline(lines, number, ':') && std::getline(lines, controllers, ':') &&
         std::getline(lines, path)) {
    if (controllers.empty() || (',' + controllers + ',').find(",cpu,") != std::string::npos) {
      groups.push_back({root / controllers, fs::path(path).relative_path(), controllers.empty()});
    }
  }
  return groups;
}

/// A group may run for so many microseconds in each period. "max" and -1 stand for no quota.
std::optional<std::size_t> own_quota(const ir::FileSystem& files, const ControlGroup& group) {
  const fs::path folder = group.mount / group.path;
  std::istringstream numbers(group.is_version_2
                                 ? text_or_nothing(files, folder / "cpu.max")
                                 : text_or_nothing(files, folder / "cpu.cfs_quota_us") + ' ' +
                                       text_or_nothing(files, folder / "cpu.cfs_period_us"));
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(numbers >> quota >> period) || quota <= 0 || period <= 0) {
    return std::nullopt;
  }
  return static_cast<std::size_t>((quota - 1) / period + 1);
}

}  // namespace

std::optional<std::size_t> cpu_quota(const ir::FileSystem& files) {
  std::optional<std::size_t> least;
  for (ControlGroup group : groups_with_cpu(files)) {
    // The quotas of the groups above count too. In a container, the mount itself is the group.
    while (true) {
      if (const std::optional<std::size_t> quota = own_quota(files, group)) {
        least = std::min(*quota, least.value_or(*quota));
      }
      if (group.path.empty()) {
        break;
      }
      group.path = group.path.parent_path();
    }
  }
  return least;
}

}  // namespace crosscheck::scheduler
