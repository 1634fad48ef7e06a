// Watches a project with inotify.
//
// A watch on a file would end at its first save by rename, so it is folders that are watched: those
// of the data, and for each path that the project names, every folder on the way to it, through any
// links. When folders come or go, or events were lost, the watches are set again before the checker
// looks at everything.
#pragma once

#include <chrono>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "engine/crosscheck.h"
#include "tools/cli/watch/watcher.h"

struct inotify_event;

namespace crosscheck::tools {

class InotifyWatcher final : public Watcher {
 public:
  /// Throws InputError if the system's limits on inotify are reached.
  explicit InotifyWatcher(Project project);
  ~InotifyWatcher() override;

  InotifyWatcher(const InotifyWatcher&) = delete;
  InotifyWatcher& operator=(const InotifyWatcher&) = delete;

  Touched wait() override;

 private:
  struct Folder {
    std::string data_path;  // how reports spell it, if it is searched for data

    /// Entries that matter whatever their names: the path to report, or none for all.
    std::map<std::string, std::string> named;
  };

  /// The events of one save, or one burst of them.
  struct Burst {
    std::set<std::string> touched;
    std::set<std::string> being_written;
    bool has_removals = false;
    bool has_lost_track = false;
  };

  void set_watches();
  Folder* watch(const std::filesystem::path& folder);
  std::vector<std::filesystem::path> watch_way_to(const std::filesystem::path& path,
                                                  const std::string& reported);
  void watch_named(const std::string& path);
  void watch_data_folder(const std::filesystem::path& path);
  bool is_own_output(const std::filesystem::path& path) const;

  /// Returns whether any event mattered.
  bool read_events(Burst& burst, std::chrono::milliseconds patience);
  bool take(const inotify_event& event, Burst& burst) const;

  Project project_;
  int inotify_;
  std::map<int, Folder> folders_;
  std::set<std::filesystem::path> followed_links_;
};

}  // namespace crosscheck::tools
