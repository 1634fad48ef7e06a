#include "engine/tracker/tracker.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include <oneapi/tbb/parallel_invoke.h>

#include "engine/check/stopwatch.h"
#include "engine/tracker/recheck.h"
#include "storage/values/copy.h"
#include "storage/values/first_failure.h"

namespace crosscheck::engine {

Tracker::Tracker(TrackedState checked) : state_(std::move(checked)) {
  assert(state_.result && state_.corpus->projection.is_updatable);
}

void Tracker::prepare(Observer& observer) {
  TrackedState next = lend_runner();
  CheckResult timed = *next.result;  // the time that this takes belongs to no check
  RuleRunner& runner = provide_runner(next, timed.setup, observer);

  storage::FirstFailure failure;
  tbb::parallel_invoke([&] { failure.attempt([&] { referrers_.catch_up(*next.corpus); }); },
                       [&] { failure.attempt([&] { prepare_rules(runner, timed); }); });
  failure.rethrow();

  for (const ir::Rule& rule : timed.program().rules) {
    runner.catalog().take_evaluated_for_edges(rule);
  }
  state_ = std::move(next);
}

TrackedState Tracker::lend_runner() {
  TrackedState next = state_;
  state_.cache = state_.plans();
  state_.runner = nullptr;
  return next;
}

bool Tracker::needs_compaction() const {
  constexpr std::size_t always_few_rows = 1 << 15;
  constexpr std::size_t always_few_cells = 1 << 20;
  constexpr std::size_t always_few_bytes = 1 << 26;
  const TrackedState::Growth& growth = state_.growth;
  return state_.globals.pool_bytes > always_few_bytes + 2 * growth.pool_bytes_of_first_check ||
         growth.rows_replaced > always_few_rows + state_.corpus->rows.size() / 2 ||
         state_.corpus->tape.size() > always_few_cells + growth.cells_loaded * 3 / 2;
}

std::unique_ptr<Tracker> Tracker::load(storage::Archive& archive) {
  Setup setup;
  archive(setup);
  std::unique_ptr<Tracker> tracker(new Tracker());
  tracker->persist(archive, setup);
  return tracker;
}

void Tracker::save(storage::Archive& archive) {
  Setup setup = state_.result->setup;
  archive(setup);
  persist(archive, setup);
}

std::unique_ptr<Tracker> Tracker::copy() {
  const Setup& setup = state_.result->setup;
  std::unique_ptr<Tracker> other(new Tracker());
  storage::copy_through_archive([&](storage::Archive& archive) { persist(archive, setup); },
                                [&](storage::Archive& archive) { other->persist(archive, setup); });
  other->state_.graph = state_.graph;
  return other;
}

void Tracker::persist(storage::Archive& archive, const Setup& setup) {
  if (archive.is_loading()) {
    state_.corpus = std::make_shared<storage::Corpus>(setup.program->model);
  }
  CheckResult result = archive.is_loading() ? CheckResult{setup, state_.corpus} : *state_.result;
  PlanCache plans = state_.plans();
  archive(*state_.corpus, referrers_, result.integrity, result.rules, plans, state_.versions,
          state_.globals, state_.growth);
  if (archive.is_loading()) {
    state_.result = std::make_shared<CheckResult>(std::move(result));
    state_.cache = std::move(plans);
  }
}

Tracker::Update::Update(Tracker& tracker, const Request& request, std::vector<Diagnostic>& warnings)
    : tracker_(tracker),
      reset_{tracker.result()->evaluators},
      transaction_(*tracker.state_.corpus),
      changes_{tracker.result()} {
  Stopwatch stopwatch;
  TrackedState& last = tracker.state_;

  // Whom a record has mattered to can be listed only before it changes. A saved state has those
  // lists.
  if (const Setup& setup = last.result->setup; setup.thesaurus) {
    provide_runner(last, setup, request.observer).provide_influences();
  }

  storage::ParsedFiles parsed =
      storage::parse_files(*last.corpus, request.files, warnings, request.observer.stop());
  const auto integrity = std::make_shared<storage::Integrity>(*last.result->integrity);
  const auto result =
      std::make_shared<CheckResult>(CheckResult{request.setup, last.corpus, integrity});
  result->rows_parsed = parsed.rows.size();

  storage::Rewritten rewritten = storage::rewrite(transaction_, request.files, std::move(parsed));
  const storage::Propagated propagated =
      storage::propagate(transaction_, rewritten, tracker.referrers_, *integrity, warnings);
  changes_.former_owners = std::move(rewritten.former_owners);
  last.corpus->rebind(result->program().model);
  load_seconds_ = stopwatch.lap();

  next_ = tracker.lend_runner();
  next_.result = result;
  next_.growth.rows_replaced += propagated.rows + rewritten.removed.size();
  if (next_.runner) {
    next_.runner->evaluators().forget();
  }

  // The indexes that the tracker is left with serve the old corpus even when they are patched.
  ++last.cache.indexes.patches;

  recheck({propagated, tracker.referrers_, request.blocker, request.observer}, next_, *result,
          changes_);
}

void Tracker::Update::commit() noexcept {
  transaction_.commit();
  reset_.evaluators = nullptr;
  tracker_.state_ = std::move(next_);
}

Tracker::Update::PatchCount::~PatchCount() {
  if (next.runner) {  // a commit has moved it
    last.cache.indexes.patches =
        std::max(last.cache.indexes.patches, next.runner->catalog().patches());
  }
}

Tracker::Update::EvaluatorReset::~EvaluatorReset() {
  if (evaluators) {
    evaluators->forget();
  }
}

}  // namespace crosscheck::engine
