// One attempt to make the next report: from the project's files to the report and its diff.
//
// A run leaves the last report as it is. The session then commits the run's outcome, or drops it.
#pragma once

#include <memory>
#include <vector>

#include "engine/check/stopwatch.h"
#include "engine/results/waivers/open_report.h"
#include "engine/results/waivers/reviewer.h"
#include "engine/session/setup_reader.h"
#include "engine/session/waiver_reader.h"
#include "engine/tracker/first_check.h"
#include "engine/tracker/tracker.h"

namespace crosscheck::engine {

/// What is remembered of a project's files, so that they are not read again. A copy is cheap.
struct Inputs {
  SetupReader setup{};
  WaiverReader waivers{};
  DataFinder data{};
};

struct RunOutcome {
  std::shared_ptr<const OpenReport> report{};
  Diff diff{};

  /// The update of the last tracker, which is yet to be committed. Without one, `tracker` takes the
  /// last one's place; it is null for a result that cannot be updated.
  std::unique_ptr<Tracker::Update> update{};
  std::unique_ptr<Tracker> tracker{};
};

/// A run serves for one call, on the threads of the current arena. All its functions throw
/// InputError, Cancelled, and whatever a callback throws.
class CheckRun {
 public:
  struct Context {
    const Project& project;
    const Options& options;
    std::size_t threads;
    const ReviewedResult& last;  ///< Its result is null before the first check.
    Touched touched;
    Inputs& inputs;
    Observer& observer;
    std::vector<Diagnostic>& warnings;
  };

  /// Reads the definitions and the waivers.
  explicit CheckRun(const Context& context);

  RunOutcome check_all();

  /// If not, users of a state are told why everything is checked.
  bool can_update(const Tracker& tracker);

  /// Requires: the tracker has the last result, and can be updated.
  RunOutcome update(Tracker& tracker);

  RunOutcome merge(const ShardFiles& shards);

  /// The outcome has no diff.
  RunOutcome check_share(const Shard& shard);

 private:
  LoadedCorpus load();
  RunOutcome start_from(TrackedState checked);
  Blocker blocker();
  std::shared_ptr<const OpenReport> make_report(std::shared_ptr<const CheckResult> result,
                                                const Changes* changes);

  Context context_;
  Stopwatch stopwatch_;
  Setup setup_;
  Reviewer reviewer_;
  Summary work_;
};

}  // namespace crosscheck::engine
