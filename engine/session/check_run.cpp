#include "engine/session/check_run.h"

#include <utility>

#include "engine/persist/shards/merge.h"
#include "engine/results/diff/explain_changes.h"

namespace crosscheck::engine {
namespace {

Setup read_setup(const CheckRun::Context& context) {
  const std::shared_ptr<const CheckResult>& last = context.last.result;
  return context.inputs.setup.read(context.project, Limits::of(context.options),
                                   last ? last->setup.program : nullptr, context.warnings);
}

std::shared_ptr<const WaiverTable> read_waivers(const CheckRun::Context& context) {
  context.inputs.waivers.read(context.project, context.touched);
  return context.inputs.waivers.table;
}

/// Null if the tracker can follow the setup.
const char* reason_to_start_anew(const Tracker& tracker, const Setup& setup) {
  if (tracker.needs_compaction()) {
    return "much of the cache is out of use; rebuilding it by checking everything";
  }
  if (!has_same_model(setup, tracker.result()->setup)) {
    return "the model has changed; rebuilding the cache by checking everything";
  }
  return nullptr;
}

}  // namespace

CheckRun::CheckRun(const Context& context)
    : context_(context),
      setup_(read_setup(context)),
      reviewer_(read_waivers(context), &context.last.review, context.observer.stop()) {
  work_.threads = context.threads;
}

RunOutcome CheckRun::check_all() {
  return start_from(engine::check_all(load(), blocker(), context_.observer));
}

RunOutcome CheckRun::merge(const ShardFiles& shards) {
  return start_from(
      merge_shards(shards, load(), *context_.inputs.waivers.table, blocker(), context_.observer));
}

RunOutcome CheckRun::check_share(const Shard& shard) {
  const scheduler::Share share{static_cast<std::uint32_t>(shard.index - 1),
                               static_cast<std::uint32_t>(shard.count)};
  return {make_report(engine::check_share(share, load(), blocker(), context_.observer), nullptr)};
}

bool CheckRun::can_update(const Tracker& tracker) {
  const char* reason = reason_to_start_anew(tracker, setup_);
  if (reason != nullptr && !context_.project.state.empty()) {
    context_.warnings.push_back(ir::error_in(context_.project.state, reason));
    context_.warnings.back().severity = Severity::note;
  }
  return reason == nullptr;
}

RunOutcome CheckRun::update(Tracker& tracker) {
  const CheckResult& before = *tracker.result();
  const storage::FileChanges files = context_.inputs.data.find_changes(
      context_.project, *setup_.program, *before.corpus, context_.touched, context_.warnings);
  work_.files_parsed = files.to_parse.size();
  work_.load_seconds = stopwatch_.lap();

  RunOutcome outcome;
  outcome.update = std::make_unique<Tracker::Update>(
      tracker, Tracker::Update::Request{setup_, files, blocker(), context_.observer},
      context_.warnings);
  work_.load_seconds += outcome.update->load_seconds();
  work_.check_seconds -= outcome.update->load_seconds();

  const Changes& changes = outcome.update->changes();
  outcome.report = make_report(outcome.update->result(), &changes);
  outcome.diff = explain_changes(changes, context_.last.review, outcome.report);
  outcome.diff.is_idle = !files.has_news && setup_ == before.setup &&
                         context_.inputs.waivers.table == context_.last.review.table;
  return outcome;
}

LoadedCorpus CheckRun::load() {
  const std::vector<storage::DataFile> files =
      context_.inputs.data.list(context_.project, *setup_.program, context_.warnings);
  LoadedCorpus loaded =
      load_corpus(setup_, context_.options.use, files, context_.observer, context_.warnings);
  work_.files_parsed = files.size();
  work_.load_seconds = stopwatch_.lap();

  if (loaded.corpus->requirements.existing == 0 && !data_roots(context_.project).empty()) {
    context_.warnings.push_back(ir::as_warning(ir::error_in({}, "the data holds no requirements")));
  }
  return loaded;
}

RunOutcome CheckRun::start_from(TrackedState checked) {
  RunOutcome outcome{make_report(checked.result, nullptr)};
  outcome.diff = context_.last.result ? explain_changes(context_.last, outcome.report)
                                      : Diff{outcome.report, std::make_shared<FindingSet>()};
  if (context_.options.use == Options::Use::updates) {
    outcome.tracker = std::make_unique<Tracker>(std::move(checked));
  }
  return outcome;
}

Blocker CheckRun::blocker() {
  return [this](const CheckResult& so_far, const Changes* changes, const std::string& rule) {
    return reviewer_.has_open_findings(so_far, changes, rule);
  };
}

std::shared_ptr<const OpenReport> CheckRun::make_report(std::shared_ptr<const CheckResult> result,
                                                        const Changes* changes) {
  Review review = reviewer_.finish(*result, changes);
  work_.check_seconds += stopwatch_.lap();
  return std::make_shared<OpenReport>(ReviewedResult{std::move(result), std::move(review)}, work_);
}

}  // namespace crosscheck::engine
