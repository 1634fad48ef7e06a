// A session's side of a state folder: it compares the first report with the last run's findings,
// and knows how much of the findings the next save has to write.
#pragma once

#include <memory>
#include <optional>

#include "engine/persist/state/state_folder.h"

namespace crosscheck::engine {

class SavedRuns {
 public:
  /// `findings` are the last run's, if they are not those of the restored tracker.
  SavedRuns(std::unique_ptr<StateFolder> folder, std::shared_ptr<const Report> findings)
      : folder_(std::move(folder)), last_runs_findings_(std::move(findings)) {}

  /// The diff that users are to get for an update that has given `diff`.
  Diff shown_diff(Diff diff, const Report& report) const {
    return last_runs_findings_ ? diff_between(*last_runs_findings_, report) : std::move(diff);
  }

  /// Takes note of an update that is committed, and of the diff that was shown for it.
  void note_update(const Diff& diff, const Report& report) noexcept;

  /// Throws InputError if the findings cannot be saved; for the cache, that is a warning.
  void save(const Report& report, Tracker& tracker, const StateFolder::CachedWaivers& waivers,
            Observer& observer, std::vector<Diagnostic>& warnings);

 private:
  std::unique_ptr<StateFolder> folder_;
  std::shared_ptr<const Report> last_runs_findings_;  // until the first update
  bool is_saved_ = true;
  std::optional<Diff> since_save_;  // known while just one update is unsaved
};

}  // namespace crosscheck::engine
