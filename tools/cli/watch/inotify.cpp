#include "tools/cli/watch/inotify.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <system_error>
#include <utility>

#include <poll.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "ir/source/source.h"

namespace crosscheck::tools {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

// How long no event must come before a burst counts as over. One finished save needs next to no
// wait. A removal may be half of a save, and several files may be a checkout under way.
constexpr auto quiet_after_one_save = 2ms;
constexpr auto quiet_after_more = 50ms;
constexpr auto quiet_while_open = 5000ms;
constexpr auto longest_burst = 10s;

constexpr std::uint32_t removal = IN_DELETE | IN_MOVED_FROM;
constexpr std::uint32_t end_of_folder = IN_DELETE_SELF | IN_MOVE_SELF | IN_UNMOUNT;

[[noreturn]] void fail(int error) {
  throw InputError(ir::error_in(
      {},
      "cannot watch with inotify: " + (error == ENOSPC ? "its limit of watches is reached"
                                                       : std::generic_category().message(error))));
}

}  // namespace

InotifyWatcher::InotifyWatcher(Project project)
    : project_(std::move(project)), inotify_(::inotify_init1(IN_CLOEXEC | IN_NONBLOCK)) {
  if (inotify_ < 0) {
    fail(errno);
  }
  try {
    set_watches();
  } catch (...) {
    ::close(inotify_);
    throw;
  }
}

InotifyWatcher::~InotifyWatcher() {
  ::close(inotify_);
}

void InotifyWatcher::set_watches() {
  const std::map<int, Folder> before = std::exchange(folders_, {});
  followed_links_.clear();
  for (const std::string& path : setup_files(project_)) {
    watch_named(path);
  }
  const std::vector<std::string> roots = data_roots(project_);
  for (const std::string& path : std::set(roots.begin(), roots.end())) {
    watch_named(path);
    watch_data_folder(path);
  }

  for (const auto& [descriptor, folder] : before) {
    if (!folders_.contains(descriptor)) {
      ::inotify_rm_watch(inotify_, descriptor);
    }
  }
}

/// Null for what is no folder, or is not ours to read.
InotifyWatcher::Folder* InotifyWatcher::watch(const fs::path& folder) {
  const int descriptor = ::inotify_add_watch(inotify_, folder.empty() ? "." : folder.c_str(),
                                             IN_CREATE | IN_MODIFY | IN_CLOSE_WRITE | IN_MOVED_TO |
                                                 IN_ATTRIB | removal | end_of_folder | IN_ONLYDIR);
  if (descriptor < 0 && (errno == ENOSPC || errno == ENOMEM)) {
    fail(errno);
  }
  return descriptor < 0 ? nullptr : &folders_[descriptor];
}

/// Returns the targets of the links on the way that had not been followed yet.
std::vector<fs::path> InotifyWatcher::watch_way_to(const fs::path& path,
                                                   const std::string& reported) {
  std::vector<fs::path> targets;
  fs::path folder;
  for (const fs::path& name : path) {
    if (Folder* watched = name.has_root_path() ? nullptr : watch(folder)) {
      const std::string wanted = folder / name == path ? reported : "";
      std::string& known = watched->named.try_emplace(name, wanted).first->second;
      known = known == wanted ? wanted : "";
    }
    folder /= name;

    std::error_code error;
    const fs::path target = fs::read_symlink(folder, error);
    if (!error) {
      const fs::path parent = fs::canonical(fs::absolute(folder).parent_path(), error);
      if (followed_links_.insert(parent / name).second) {
        targets.push_back(parent / target);
      }
    }
  }
  return targets;
}

void InotifyWatcher::watch_named(const std::string& path) {
  std::error_code ignored;
  std::vector<fs::path> targets = watch_way_to(path, fs::is_symlink(path, ignored) ? "" : path);
  while (!targets.empty()) {
    const std::vector<fs::path> further = watch_way_to(targets.back(), "");
    targets.pop_back();
    targets.insert(targets.end(), further.begin(), further.end());
  }
}

/// The watch comes first, so that no file can slip in between it and the search.
void InotifyWatcher::watch_data_folder(const fs::path& path) {
  Folder* folder = is_own_output(path) ? nullptr : watch(path);
  if (folder == nullptr || !folder->data_path.empty()) {
    return;
  }
  folder->data_path = path;

  std::set<fs::path> subfolders;
  std::error_code error;
  for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    std::error_code ignored;
    if (entry->path().filename().native().starts_with('.')) {
      continue;
    }
    if (entry->is_symlink(ignored)) {
      watch_named(entry->path());
    }
    if (entry->is_directory(ignored)) {
      subfolders.insert(entry->path());
    }
  }
  for (const fs::path& subfolder : subfolders) {
    watch_data_folder(subfolder);
  }
}

bool InotifyWatcher::is_own_output(const fs::path& path) const {
  return std::ranges::any_of(project_.not_data, [&](const std::string& output) {
    std::error_code ignored;
    return fs::equivalent(output, path, ignored);
  });
}

Touched InotifyWatcher::wait() {
  Burst burst;
  while (!read_events(burst, 1h)) {
  }

  const Clock::time_point start = Clock::now();
  for (Clock::time_point last = start; last - start < longest_burst;) {
    const bool is_one_save =
        burst.touched.size() == 1 && !burst.has_removals && !burst.has_lost_track;
    const auto quiet = !burst.being_written.empty()
                           ? quiet_while_open
                           : (is_one_save ? quiet_after_one_save : quiet_after_more);
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(last + quiet - Clock::now());
    if (left <= 0ms) {
      break;
    }
    last = read_events(burst, left) ? Clock::now() : last;
  }

  if (burst.has_lost_track) {
    set_watches();
    return std::nullopt;
  }
  return std::vector(burst.touched.begin(), burst.touched.end());
}

bool InotifyWatcher::read_events(Burst& burst, std::chrono::milliseconds patience) {
  pollfd wanted{inotify_, POLLIN, 0};
  ::poll(&wanted, 1, static_cast<int>(patience.count()));

  alignas(inotify_event) std::array<char, 1 << 16> bytes;  // filled by the read
  const ssize_t size = ::read(inotify_, bytes.data(), bytes.size());
  bool matters = false;
  for (ssize_t at = 0; at < size;) {
    const auto& event = *reinterpret_cast<const inotify_event*>(bytes.data() + at);
    matters |= take(event, burst);
    at += static_cast<ssize_t>(sizeof event + event.len);
  }
  return matters;
}

bool InotifyWatcher::take(const inotify_event& event, Burst& burst) const {
  const auto found = folders_.find(event.wd);
  if ((event.mask & IN_Q_OVERFLOW) != 0) {
    burst.being_written.clear();
    burst.has_lost_track = true;
    return true;
  }
  if (found == folders_.end() || event.len == 0) {
    const bool is_gone = found != folders_.end() && (event.mask & end_of_folder) != 0;
    burst.has_lost_track |= is_gone;
    return is_gone;
  }

  const Folder& folder = found->second;
  const std::string name = event.name;
  const auto named = folder.named.find(name);
  const std::string path =
      named != folder.named.end() ? named->second : (fs::path(folder.data_path) / name).string();
  if (named == folder.named.end() &&
      (folder.data_path.empty() || name.starts_with('.') || is_own_output(path))) {
    return false;
  }

  std::error_code ignored;
  const bool changes_folders =
      path.empty() || (event.mask & IN_ISDIR) != 0 || fs::is_symlink(path, ignored);
  if (!changes_folders && named == folder.named.end() && !is_data_file(project_, path)) {
    return false;
  }

  // A save in place first empties the file, and is over only when the file is closed.
  const std::string writer = std::to_string(event.wd) + '/' + name;
  if ((event.mask & IN_MODIFY) != 0 || ((event.mask & IN_CREATE) != 0 && !changes_folders &&
                                        fs::hard_link_count(path, ignored) == 1)) {
    burst.being_written.insert(writer);
  } else if ((event.mask & IN_ATTRIB) == 0) {
    burst.being_written.erase(writer);
  }
  burst.has_removals |= (event.mask & removal) != 0;
  burst.has_lost_track |= changes_folders;
  burst.touched.insert(path);
  return true;
}

}  // namespace crosscheck::tools
