#include "engine/session/session.h"

#include <algorithm>
#include <cassert>
#include <stdexcept>
#include <utility>

#include "engine/persist/shards/shard_file.h"
#include "engine/results/waivers/stale_waivers.h"
#include "ir/base/cancellation.h"

namespace crosscheck {

using engine::CheckRun;
using engine::Observer;
using engine::RunOutcome;

Checker::Session::Session(Project project, Options options)
    : project_(std::move(project)), options_(std::move(options)), threads_(options_.threads) {}

Diff Checker::Session::update(engine::Touched touched) {
  return advance_with_state(is_current_ ? touched : std::nullopt, [&](CheckRun& check) {
    if (!tracker_ || !check.can_update(*tracker_)) {
      return check.check_all();
    }
    leave_corpus_to_held_report();
    return check.update(*tracker_);
  });
}

Diff Checker::Session::merge(const ShardFiles& shards) {
  return advance_with_state(std::nullopt, [&](CheckRun& check) { return check.merge(shards); });
}

void Checker::Session::check_shard(const Shard& shard,
                                   const std::function<void(std::string_view)>& write) {
  require_use_left();
  advance(std::nullopt, [&](CheckRun& check, std::vector<Diagnostic>& /*warnings*/) {
    RunOutcome outcome = check.check_share(shard);
    engine::write_shard_file(outcome.report->reviewed(), shard, write);
    return outcome;
  });
}

void Checker::Session::require_use_left() const {
  if (options_.use != Options::Use::updates && (report_ || !project_.state.empty())) {
    throw std::logic_error("a state or a second check needs Options::Use::updates");
  }
}

void Checker::Session::leave_corpus_to_held_report() {
  if (report_.use_count() > 1 && last_.result == tracker_->result()) {
    tracker_ = tracker_->copy();
  }

  // Reading the count orders nothing. Changing it puts what follows after the last reads of a
  // thread that has just let go of the report.
  std::shared_ptr(report_).reset();
}

Diff Checker::Session::advance_with_state(engine::Touched touched,
                                          const std::function<RunOutcome(CheckRun&)>& check_step) {
  require_use_left();
  if (!project_.state.empty() && !saved_runs_) {
    restore();
  }

  std::set<std::string> said;
  Diff diff = advance(touched, [&](CheckRun& check, std::vector<Diagnostic>& warnings) {
    RunOutcome outcome = check_step(check);
    if (saved_runs_) {
      outcome.diff = saved_runs_->shown_diff(std::move(outcome.diff), *outcome.report);
    }

    // Each is said once, for as long as it stays true.
    for (Diagnostic& warning :
         warn_of_stale_waivers(outcome.report->reviewed(), outcome.report->summary())) {
      if (!said_of_waivers_.contains(*said.insert(warning.message).first)) {
        warnings.push_back(std::move(warning));
      }
    }
    return outcome;
  });

  is_current_ = true;
  said_of_waivers_ = std::move(said);
  if (saved_runs_) {
    saved_runs_->note_update(diff, *report_);
  }
  return diff;
}

Diff Checker::Session::advance(engine::Touched touched, const Step& step) {
  is_current_ = false;
  engine::Inputs inputs = inputs_;
  RunOutcome outcome;
  try {
    run([&](Observer& observer, std::vector<Diagnostic>& warnings) {
      CheckRun check(
          {project_, options_, threads_.count(), last_, touched, inputs, observer, warnings});
      outcome = step(check, warnings);
      ir::throw_if_cancelled(stop_);
    });
  } catch (const InputError&) {
    inputs_ = std::move(inputs);  // what they warn of just once has now been said
    throw;
  }

  // Nothing can fail from here on.
  inputs_ = std::move(inputs);
  if (outcome.update) {
    outcome.update->commit();
  } else {
    tracker_ = std::move(outcome.tracker);
  }
  report_ = std::move(outcome.report);
  last_ = report_->reviewed();
  assert(!tracker_ || tracker_->result() == last_.result);
  return std::move(outcome.diff);
}

void Checker::Session::run(const Job& job) {
  Observer observer(options_, stop_);
  std::vector<Diagnostic> warnings;
  const auto pass_on_warnings = [&] {
    if (options_.on_warning) {
      std::ranges::for_each(warnings, std::cref(options_.on_warning));
    }
  };

  ir::throw_if_cancelled(stop_);
  try {
    threads_.run([&] { job(observer, warnings); });
  } catch (const InputError&) {
    pass_on_warnings();
    throw;
  } catch (const scheduler::IndexTooLarge& limit) {  // of an index that is no single rule's
    pass_on_warnings();
    throw InputError(ir::error_in({}, limit.what(), "narrow the rules' loops over all of a type"));
  }
  pass_on_warnings();
}

void Checker::Session::restore() {
  std::unique_ptr<engine::StateFolder> folder;
  engine::StateFolder::Restored restored;
  run([&](Observer& /*observer*/, std::vector<Diagnostic>& warnings) {
    folder = std::make_unique<engine::StateFolder>(project_.state, options_.on_warning, stop_);
    restored = folder->restore(warnings);
  });

  saved_runs_.emplace(std::move(folder), std::move(restored.findings));
  tracker_ = std::move(restored.tracker);
  last_ = {};
  if (tracker_) {
    last_ = {tracker_->result(), restored.waivers.review};
    inputs_.waivers = {restored.waivers.review.table, restored.waivers.stamp};
  }
}

void Checker::Session::prepare() {
  if (report_ && tracker_) {
    run([&](Observer& observer, std::vector<Diagnostic>& /*warnings*/) {
      tracker_->prepare(observer);
    });
  }
}

void Checker::Session::save() {
  if (!saved_runs_ || !is_current_) {
    throw std::logic_error("save needs a state folder, and must follow an update that succeeded");
  }
  assert(tracker_ && inputs_.waivers.table == last_.review.table);
  run([&](Observer& observer, std::vector<Diagnostic>& warnings) {
    saved_runs_->save(*report_, *tracker_, {last_.review, inputs_.waivers.stamp}, observer,
                      warnings);
  });
}

void Checker::Session::set_project(Project project) {
  project.state = project_.state;
  project_ = std::move(project);
  inputs_ = {};
  is_current_ = false;
}

void Checker::Session::set_limits(const Options& options) {
  options_.max_length = options.max_length;
  options_.max_findings = options.max_findings;
  options_.naive = options.naive;
}

const std::shared_ptr<const engine::OpenReport>& Checker::Session::report() const {
  if (!report_) {
    throw std::logic_error("there is no report before the first check");
  }
  return report_;
}

const engine::OpenReport& Checker::Session::current_report() const {
  if (!is_current_) {
    throw std::logic_error("this must follow an update that succeeded");
  }
  return *report_;
}

}  // namespace crosscheck
