#include "engine/session/session.h"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "engine/session/read_program.h"
#include "engine/shards/merge.h"
#include "engine/tracker/changes/explain_changes.h"
#include "engine/tracker/stopwatch.h"
#include "engine/tracker/tracker_report.h"

namespace crosscheck {

using engine::Tracker;

Checker::Session::Session(Project project, Options options)
    : project_(std::move(project)), options_(std::move(options)), threads_(options_.threads) {}

void Checker::Session::run(const std::function<void()>& job) {
  const auto pass_on_warnings = [this] {
    for (const Diagnostic& warning : std::exchange(warnings_, {})) {
      if (options_.on_warning) {
        options_.on_warning(warning);
      }
    }
  };
  try {
    threads_.run(job);
  } catch (const InputError&) {
    pass_on_warnings();
    throw;
  }
  pass_on_warnings();
}

Diff Checker::Session::update(std::optional<std::span<const std::string>> touched) {
  return advance([&, knew_of_all = knows_of_all_changes_] {
    return follow_changes(knew_of_all ? touched : std::nullopt);
  });
}

Diff Checker::Session::merge(const ShardFiles& shards) {
  return advance([&] {
    return start_anew(read_setup(),
                      [&](Tracker& tracker) { engine::merge_shards(shards, tracker); });
  });
}

void Checker::Session::check_shard(const Shard& shard,
                                   const std::function<void(std::string_view)>& write) {
  require_use_left();
  knows_of_all_changes_ = false;
  is_shard_ = true;
  run([&] {
    start_anew(read_setup(), [&](Tracker& tracker) {
      tracker.check_share(
          {static_cast<std::uint32_t>(shard.index - 1), static_cast<std::uint32_t>(shard.count)});
    });
    engine::write_shard_file(*tracker_, shard, write);
  });
}

void Checker::Session::require_use_left() const {
  if (options_.use != Options::Use::updates && (tracker_ || !project_.state.empty())) {
    throw std::logic_error("a state or a second check needs Options::Use::updates");
  }
}

Diff Checker::Session::advance(const std::function<Diff()>& step) {
  require_use_left();
  knows_of_all_changes_ = false;
  is_shard_ = false;
  run([&] {
    if (!project_.state.empty() && !state_) {
      restore();
    }

    Diff diff = step();
    knows_of_all_changes_ = true;
    if (last_runs_findings_) {
      diff = diff_between(*std::exchange(last_runs_findings_, nullptr), *report_);
    }
    last_diff_ = std::move(diff);
    ++updates_since_save_;
  });
  return last_diff_;
}

void Checker::Session::restore() {
  auto state = std::make_unique<engine::StateFolder>(project_.state, options_.on_warning);
  engine::StateFolder::Restored restored = state->restore(observer_, warnings_);
  tracker_ = std::move(restored.tracker);
  last_runs_findings_ = std::move(restored.findings);
  state_ = std::move(state);
}

engine::Setup Checker::Session::read_setup() {
  return setup_reader_.read(project_, options_, tracker_ ? tracker_->setup().program : nullptr,
                            warnings_);
}

std::vector<std::string> Checker::Session::setup_files(const engine::Setup& setup) const {
  return engine::setup_files(project_, engine::files_named_in(*setup.program));
}

Diff Checker::Session::follow_changes(std::optional<std::span<const std::string>> touched) {
  engine::Stopwatch stopwatch;
  engine::Setup setup = read_setup();
  if (!tracker_ || tracker_->is_spoilt()) {
    return start_anew(std::move(setup));
  }
  if (!has_same_model(setup, tracker_->setup()) || tracker_->is_worn()) {
    if (state_) {
      warnings_.push_back(
          ir::error_in(project_.state,
                       tracker_->is_worn()
                           ? "much of the cache is out of use; rebuilding it by checking everything"
                           : "the model has changed; rebuilding the cache by checking everything"));
      warnings_.back().severity = Severity::note;
    }
    return start_anew(std::move(setup));
  }

  const storage::FileChanges files = find_changes(setup, touched);
  const bool is_idle =
      !files.has_news && setup.program == tracker_->setup().program &&
      setup.settings == tracker_->setup().settings && setup.waivers == tracker_->setup().waivers &&
      setup.files == tracker_->setup().files && setup.is_selected == tracker_->setup().is_selected;
  tracker_->update_data(files, warnings_);
  const double load_seconds = stopwatch.lap();

  Diff diff = explain_changes(*tracker_, tracker_->recheck(std::move(setup)));
  diff.is_idle = is_idle;
  const std::vector<engine::FindingKey> waived_before = std::move(tracker_->waived);
  make_report(files.to_parse.size(), load_seconds, stopwatch.lap());
  return report_->adjust(diff, waived_before);
}

Diff Checker::Session::start_anew(engine::Setup setup, const Check& check) {
  engine::Stopwatch stopwatch;
  const std::vector<storage::DataFile> files = list_files(setup);
  auto tracker = std::make_unique<Tracker>(observer_);
  tracker->load(std::move(setup), options_.use, files, warnings_);
  const double load_seconds = stopwatch.lap();
  if (tracker->corpus().requirements.existing == 0 && !data_roots(project_).empty()) {
    warnings_.push_back(ir::as_warning(ir::error_in({}, "the data holds no requirements")));
  }
  check(*tracker);

  const std::unique_ptr<Tracker> before = std::exchange(tracker_, std::move(tracker));
  make_report(files.size(), load_seconds, stopwatch.lap());
  return before ? report_->adjust(explain_changes(*before, *tracker_), before->waived)
                : Diff{report_, std::make_shared<FindingSet>()};
}

std::vector<storage::DataFile> Checker::Session::list_files(const engine::Setup& setup) {
  std::vector<std::string> not_data = setup_files(setup);
  not_data.insert(not_data.end(), project_.not_data.begin(), project_.not_data.end());
  not_data.push_back(project_.state);

  // What else lies in the folders is said once; later it would mostly be editors' files.
  std::vector<Diagnostic> unsaid;
  std::vector<storage::DataFile> files =
      storage::find_files(engine::files_of(project_), project_.data, project_.sources, not_data,
                          std::exchange(has_listed_, true) ? unsaid : warnings_);
  sources_.clear();
  for (const storage::DataFile& file : files) {
    if (!file.sources.empty()) {
      sources_.emplace(file.path, file.sources);
    }
  }
  return files;
}

storage::FileChanges Checker::Session::find_changes(
    const engine::Setup& setup, std::optional<std::span<const std::string>> touched) {
  if (touched) {
    const std::vector<std::string> not_data = setup_files(setup);
    std::vector<std::string> data(touched->begin(), touched->end());
    std::erase_if(data,
                  [&](const std::string& path) { return std::ranges::count(not_data, path) > 0; });
    if (std::optional<storage::FileChanges> changes = storage::find_changes_in(
            engine::files_of(project_), tracker_->corpus(), data, sources_)) {
      return std::move(*changes);
    }
  }
  return storage::find_changes(tracker_->corpus(), list_files(setup));
}

void Checker::Session::make_report(std::size_t files_parsed, double load_seconds,
                                   double check_seconds) {
  Summary summary;
  summary.files_parsed = files_parsed;
  summary.records_parsed = tracker_->rows_parsed();
  summary.threads = threads_.count();
  summary.load_seconds = load_seconds;
  summary.check_seconds = check_seconds;
  report_ = std::make_shared<engine::Review>(*tracker_, std::move(summary));
  tracker_->waived = report_->waived_keys();

  if (is_shard_) {
    return;  // most waivers are for the findings of other shards
  }

  // Each is said once, for as long as it stays true.
  const std::set<std::string> said = std::exchange(said_of_waivers_, {});
  for (const Diagnostic& warning : report_->warnings()) {
    if (!said.contains(*said_of_waivers_.insert(warning.message).first)) {
      warnings_.push_back(warning);
    }
  }
}

void Checker::Session::set_project(Project project) {
  project.state = project_.state;
  project_ = std::move(project);
  setup_reader_ = {};
  has_listed_ = false;
  knows_of_all_changes_ = false;
}

void Checker::Session::set_limits(const Options& options) {
  options_.max_length = options.max_length;
  options_.max_findings = options.max_findings;
  options_.naive = options.naive;
}

const Tracker& Checker::Session::tracker() const {
  if (!knows_of_all_changes_) {
    throw std::logic_error("this must follow an update that succeeded");
  }
  return *tracker_;
}

void Checker::Session::prepare() {
  if (report_) {
    run([this] { tracker_->prepare(); });
  }
}

void Checker::Session::save() {
  if (!state_ || !knows_of_all_changes_) {
    throw std::logic_error("save needs a state folder, and must follow an update that succeeded");
  }
  run([this] {
    state_->save(*tracker_, *report_, updates_since_save_ == 1 ? &last_diff_ : nullptr, warnings_);
    updates_since_save_ = 0;
  });
}

const engine::Review& Checker::Session::report() const {
  if (!report_) {
    throw std::logic_error("there is no report before the first check");
  }
  return *report_;
}

}  // namespace crosscheck
