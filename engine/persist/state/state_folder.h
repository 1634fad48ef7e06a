// What one run leaves to the next: its findings, and a cache of its tracker.
//
// The findings are saved first, and both name their generation. If a run was cut off between the
// two, the older cache is still a true picture of some earlier files, and the next run updates it;
// only its diff must then be taken against the saved findings.
#pragma once

#include <memory>
#include <optional>
#include <stop_token>
#include <string>
#include <vector>

#include "engine/persist/state/findings_file.h"
#include "engine/persist/state/folder_lock.h"
#include "engine/results/waivers/review.h"
#include "engine/tracker/tracker.h"
#include "storage/snapshot/snapshot.h"

namespace crosscheck::engine {

class StateFolder {
 public:
  /// Makes the folder if need be, and waits until no other run uses it. Throws InputError and
  /// Cancelled.
  StateFolder(std::string folder, const std::function<void(const Diagnostic&)>& on_warning,
              const std::stop_token& stop = {});

  /// What the cache holds beside the tracker.
  struct CachedWaivers {
    Review review{};         ///< Of the tracker's result.
    storage::Stamp stamp{};  ///< Of the file that its table was read from.

    void persist(storage::Archive& archive) { archive(review, stamp); }
  };

  struct Restored {
    std::unique_ptr<Tracker> tracker{};  ///< Null if the cache is of no use.
    CachedWaivers waivers{};

    /// The last run's findings, if they are known and are not the tracker's.
    std::shared_ptr<const Report> findings{};
  };

  /// Warns of all that is lost, and of what will be done about it.
  Restored restore(std::vector<Diagnostic>& warnings);

  /// `since_last` is the diff to the findings that were last restored or saved, if that is known.
  /// Throws InputError.
  void save_findings(const Report& report, const Diff* since_last);

  /// Throws InputError. Requires: the findings of the tracker's result were saved, and the tracker
  /// is prepared.
  void save_cache(Tracker& tracker, CachedWaivers waivers);

 private:
  std::string folder_;
  std::optional<FolderLock> lock_;
  FindingsFile findings_;
  storage::Snapshot cache_;
  std::optional<Generation> generation_;  // of the saved findings, if they are sound
};

}  // namespace crosscheck::engine
