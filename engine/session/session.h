// What stands behind a Checker. A session holds the last report and all that the next one is made
// from. It starts a CheckRun for each call, and takes on the outcome only if all of it has
// succeeded.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <stop_token>
#include <string>
#include <vector>

#include "engine/crosscheck.h"
#include "engine/session/check_run.h"
#include "engine/session/saved_runs.h"
#include "scheduler/threads.h"

namespace crosscheck {

class Checker::Session {
 public:
  Session(Project project, Options options);

  Diff update(engine::Touched touched);
  Diff merge(const ShardFiles& shards);
  void check_shard(const Shard& shard, const std::function<void(std::string_view)>& write);
  void prepare();
  void save();

  void set_project(Project project);
  void set_limits(const Options& options);
  void set_stop_token(std::stop_token stop) { stop_ = std::move(stop); }

  /// Throws std::logic_error before the first check.
  const std::shared_ptr<const engine::OpenReport>& report() const;

  /// Throws std::logic_error unless the last update succeeded.
  const engine::OpenReport& current_report() const;

 private:
  using Job = std::function<void(engine::Observer& observer, std::vector<Diagnostic>& warnings)>;
  using Step =
      std::function<engine::RunOutcome(engine::CheckRun& check, std::vector<Diagnostic>& warnings)>;

  /// Runs the job on the session's threads. Passes on its warnings, also if it throws InputError.
  void run(const Job& job);

  /// Has `step` make the next report, and commits that.
  Diff advance(engine::Touched touched, const Step& step);

  /// What an update and a merge have in common: they go on from the state, if there is one.
  Diff advance_with_state(engine::Touched touched,
                          const std::function<engine::RunOutcome(engine::CheckRun&)>& check_step);
  void restore();

  /// Throws std::logic_error if a checker for one check is asked for more.
  void require_use_left() const;

  /// An update changes the tracker's corpus, so a report that a caller holds must keep it to
  /// itself.
  void leave_corpus_to_held_report();

  Project project_;
  Options options_;
  std::stop_token stop_;
  scheduler::Threads threads_;
  engine::Inputs inputs_;
  std::optional<engine::SavedRuns> saved_runs_;

  // Invariant: if there is a tracker, its result has the findings of `last_`.
  engine::ReviewedResult last_;
  std::unique_ptr<engine::Tracker> tracker_;
  std::shared_ptr<const engine::OpenReport> report_;  // of `last_`, unless that came from a state

  bool is_current_ = false;  // the last update has succeeded, and was of this project
  std::set<std::string> said_of_waivers_;
};

}  // namespace crosscheck
