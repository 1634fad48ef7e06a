#include "engine/session/saved_runs.h"

#include <utility>

namespace crosscheck::engine {

void SavedRuns::note_update(const Diff& diff, const Report& report) noexcept {
  last_runs_findings_ = nullptr;

  // A first diff is the report itself. To hold that would make the next update copy the corpus.
  const bool is_useful = std::exchange(is_saved_, false) && diff.added.get() != &report;
  since_save_ = is_useful ? std::optional(diff) : std::nullopt;
}

void SavedRuns::save(const Report& report, Tracker& tracker,
                     const StateFolder::CachedWaivers& waivers, Observer& observer,
                     std::vector<Diagnostic>& warnings) {
  folder_->save_findings(report, since_save_ ? &*since_save_ : nullptr);
  is_saved_ = true;
  since_save_.reset();

  try {
    tracker.prepare(observer);
    folder_->save_cache(tracker, waivers);
  } catch (const InputError& error) {
    warnings.push_back(ir::as_warning(error.diagnostics().front()));
    warnings.back().help = "the findings are saved; the next run will have more to check";
  }
}

}  // namespace crosscheck::engine
