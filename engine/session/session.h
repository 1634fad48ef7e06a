// What stands behind a Checker: finds out what has changed, and has the tracker follow, or starts a
// new one where that cannot be done.
#pragma once

#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "engine/crosscheck.h"
#include "engine/session/setup_reader.h"
#include "engine/state/state_folder.h"
#include "engine/tracker/tracker.h"
#include "engine/waivers/review.h"
#include "scheduler/threads.h"

namespace crosscheck {

class Checker::Session {
 public:
  Session(Project project, Options options);

  /// With `touched`, no other files have changed.
  Diff update(std::optional<std::span<const std::string>> touched);
  Diff merge(const ShardFiles& shards);
  void check_shard(const Shard& shard, const std::function<void(std::string_view)>& write);
  void set_project(Project project);
  void set_limits(const Options& options);
  void prepare();
  void save();

  const engine::Review& report() const;

  /// Throws std::logic_error unless the last update succeeded.
  const engine::Tracker& tracker() const;

 private:
  /// Runs the job on the session's threads, and passes on its warnings even if it fails.
  void run(const std::function<void()>& job);

  /// Throws std::logic_error if a checker for one check is asked for more.
  void require_use_left() const;

  /// Has `step` bring the report up to date, within what every update has in common.
  Diff advance(const std::function<Diff()>& step);

  Diff follow_changes(std::optional<std::span<const std::string>> touched);
  using Check = std::function<void(engine::Tracker&)>;
  Diff start_anew(engine::Setup setup, const Check& check = &engine::Tracker::check);
  engine::Setup read_setup();
  std::vector<std::string> setup_files(const engine::Setup& setup) const;
  void restore();
  std::vector<storage::DataFile> list_files(const engine::Setup& setup);
  storage::FileChanges find_changes(const engine::Setup& setup,
                                    std::optional<std::span<const std::string>> touched);
  void make_report(std::size_t files_parsed, double load_seconds, double check_seconds);

  Project project_;
  Options options_;
  engine::Observer observer_{options_};
  scheduler::Threads threads_;
  engine::SetupReader setup_reader_;
  std::vector<Diagnostic> warnings_;

  std::unique_ptr<engine::Tracker> tracker_;
  std::shared_ptr<const engine::Review> report_;
  storage::SourcesByPath sources_;
  std::set<std::string> said_of_waivers_;
  bool has_listed_ = false;
  bool knows_of_all_changes_ = false;  // no update has failed since the last that succeeded

  std::unique_ptr<engine::StateFolder> state_;
  std::shared_ptr<const Report> last_runs_findings_;  // until the first diff, if not the tracker's
  std::size_t updates_since_save_ = 0;
  bool is_shard_ = false;
  Diff last_diff_;
};

}  // namespace crosscheck
