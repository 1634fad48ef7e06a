// Keeps the result of a check in step with the files and the rules.
//
// A tracker always has a whole result. An update makes the next one beside it, and changes the
// tracker only when it is committed:
//
//   Tracker::Update update(tracker, request, warnings);   // may throw
//   show(update.result(), update.changes());              // may throw too
//   update.commit();
//
// One thread at a time may use a tracker. Its work runs on the threads of the current arena.
#pragma once

#include <memory>
#include <vector>

#include "engine/tracker/stages.h"
#include "storage/corpus/transaction.h"
#include "storage/update/file_changes.h"
#include "storage/update/referrers.h"

namespace crosscheck::engine {

class Tracker {
 public:
  class Update;

  /// Starts from a first check (first_check.h) of a corpus that is updatable.
  explicit Tracker(TrackedState checked);

  /// Reads what `save` has written. Throws as the archive does.
  static std::unique_ptr<Tracker> load(storage::Archive& archive);

  /// Builds the indexes that updates need, which the first of them would otherwise have to.
  void prepare(Observer& observer);

  /// Requires: the tracker was prepared after its last update.
  void save(storage::Archive& archive);

  /// A tracker with a copy of the corpus and of the indexes. Threads may read this one's result
  /// meanwhile.
  std::unique_ptr<Tracker> copy();

  const std::shared_ptr<const CheckResult>& result() const { return state_.result; }

  /// Whether so much has been replaced that loading anew would free a good share of the memory.
  bool needs_compaction() const;

 private:
  Tracker() = default;

  /// A copy of the state, for work that takes its place if it succeeds. Work that fails may leave a
  /// runner half prepared, so the tracker keeps just the indexes that it has now.
  TrackedState lend_runner();

  /// Saves or loads all but the setup.
  void persist(storage::Archive& archive, const Setup& setup);

  TrackedState state_;
  storage::Referrers referrers_;
};

/// While an update exists, nothing may read the tracker's old result, whose corpus it has changed.
/// If it ends without a commit, the tracker and that result are as they were.
class Tracker::Update {
 public:
  struct Request {
    const Setup& setup;  ///< Requires: it has the same model as before.
    const storage::FileChanges& files;
    const Blocker& blocker;
    Observer& observer;
  };

  /// Throws InputError, Cancelled, and whatever the observer's callbacks throw.
  Update(Tracker& tracker, const Request& request, std::vector<Diagnostic>& warnings);

  const std::shared_ptr<const CheckResult>& result() const { return next_.result; }
  const Changes& changes() const { return changes_; }

  /// How much of the time went into updating the corpus.
  double load_seconds() const { return load_seconds_; }

  void commit() noexcept;

 private:
  /// Has the old result's evaluators forget what they have learnt of the changed corpus.
  struct EvaluatorReset {
    std::shared_ptr<ThreadEvaluators> evaluators;
    ~EvaluatorReset();
  };

  /// The patches of an update that fails stay in the old indexes, so they must count there too.
  struct PatchCount {
    TrackedState& last;
    const TrackedState& next;
    ~PatchCount();
  };

  Tracker& tracker_;
  EvaluatorReset reset_;
  storage::Transaction transaction_;
  TrackedState next_;
  PatchCount patch_count_{tracker_.state_, next_};
  Changes changes_;
  double load_seconds_ = 0;
};

}  // namespace crosscheck::engine
