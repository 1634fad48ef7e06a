#include "engine/tracker/tracker.h"

#include <algorithm>
#include <optional>
#include <utility>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_invoke.h>
#include <oneapi/tbb/task_arena.h>

#include "engine/eval/runaways.h"
#include "engine/tracker/changes/dirty.h"
#include "engine/tracker/choose_projection.h"
#include "engine/tracker/machines/operations.h"
#include "engine/tracker/rule_runner.h"
#include "engine/tracker/stopwatch.h"
#include "engine/waivers/review.h"
#include "storage/load/load.h"

namespace crosscheck::engine {
namespace {

/// Moves the findings' errors to the places that they have in the new text of the same rule. That
/// fails if its parts have changed their order, since of several errors the earliest is reported.
bool move_errors(FindingStore& findings, const RuleFingerprint& before,
                 const RuleFingerprint& after) {
  std::map<std::uint32_t, std::uint32_t> new_sites;
  for (std::size_t i = 0; i < before.sites.size(); ++i) {
    new_sites.emplace(before.sites[i], after.sites[i]);
  }
  if (findings.errors() > 0 &&
      !std::ranges::is_sorted(new_sites, {}, [](const auto& sites) { return sites.second; })) {
    return false;
  }
  findings.move_faults(
      [&](ir::Fault fault) { return ir::Fault(fault.kind(), new_sites.at(fault.site())); });
  return true;
}

}  // namespace

Tracker::Tracker(Observer& observer) : observer_(observer) {}

Tracker::~Tracker() = default;

void Tracker::load(Setup setup, Options::Use use, std::span<const storage::DataFile> files,
                   std::vector<Diagnostic>& warnings) {
  setup_ = std::move(setup);
  corpus_ = std::make_unique<storage::Corpus>(setup_.program->model,
                                              choose_projection(*setup_.program, use));
  rules_.resize(setup_.program->rules.size());
  integrity_ = storage::load(*corpus_, files, warnings,
                             [&](std::size_t done) { observer_.files_read(done, files.size()); });
  cells_loaded_ = corpus_->tape.size();
  rows_parsed_ = corpus_->rows.size() - 1;
}

void Tracker::make_runner() {
  runner_ = std::make_unique<RuleRunner>(setup_, *corpus_, std::exchange(stock_, {}));
  runner_->catalog().monitor = &observer_;
}

/// A check goes by stages, and before each it is decided which of its rules are blocked.
void Tracker::for_each_rule(Purpose purpose, const Work& work) {
  const bool checks = purpose != Purpose::upkeep;
  std::map<std::size_t, std::vector<std::size_t>> stages;
  for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
    stages[checks ? setup_.program->rules[rule].stage : 0].push_back(rule);
  }

  observer_.start_checking(*setup_.program);
  if (checks) {
    globals_.start_round(setup_);
  }
  for (const auto& [stage, rules] : stages) {
    for (std::size_t i = 0; checks && i < rules.size(); ++i) {
      decide_whether_to_check(rules[i]);
    }
    if (purpose == Purpose::check) {
      run_operations(globals_, round(), rules, rules_);
    }
    tbb::parallel_for(std::size_t{0}, rules.size(), [&, &rules = rules](std::size_t i) {
      Stopwatch stopwatch;
      tbb::this_task_arena::isolate([&] { work(rules[i]); });
      rules_[rules[i]].seconds += stopwatch.lap();
      observer_.rule_done();
    });
  }
  for (std::size_t rule = 0; runner_ && rule < rules_.size(); ++rule) {
    rules_[rule].evaluated +=
        runner_->catalog().take_evaluated_for_edges(setup_.program->rules[rule]);
  }
}

void Tracker::check() {
  check_with([this](std::size_t rule) { return runner_->check_all(rule); });
}

void Tracker::check_with(const Finder& found) {
  make_runner();
  for_each_rule(Purpose::check, [&](std::size_t rule) { check_in_full(rule, found); });
  bytes_checked_ = globals_.bytes();
}

void Tracker::check_share(scheduler::Share share) {
  is_spoilt_ = true;
  make_runner();
  for_each_rule(Purpose::check_share, [&](std::size_t rule) {
    if (!setup_.program->rules[rule].operation) {
      check_in_full(rule, [&](std::size_t same) { return runner_->check_share(same, share); });
    }
  });
}

void Tracker::decide_whether_to_check(std::size_t rule) {
  TrackedRule& tracked = rules_[rule];
  tracked.is_selected = setup_.is_selected[rule];
  tracked.is_disabled = false;
  tracked.blocked_by.clear();
  for (const std::string& name : setup_.program->rules[rule].depends_on) {
    const std::optional<std::size_t> needed = setup_.program->find_rule(name);
    if (tracked.is_selected &&
        ((needed && !rules_[*needed].is_checked()) || has_open_findings(*this, name))) {
      tracked.blocked_by.push_back(name);
    }
  }
}

std::set<std::string> Tracker::unchecked() const {
  std::set<std::string> names;
  for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
    if (!rules_[rule].is_checked()) {
      names.insert(setup_.program->rules[rule].name);
    }
  }
  for (const auto& [name, is_checked] :
       {std::pair(ir::dangling_link_rule, setup_.settings.checks_links),
        std::pair(ir::duplicate_id_rule, setup_.settings.checks_ids)}) {
    if (!is_checked) {
      names.insert(name);
    }
  }
  return names;
}

ThreadEvaluators* Tracker::evaluators() const {
  return runner_ ? &runner_->evaluators() : nullptr;
}

Globals::Round Tracker::round() {
  return {setup_, *corpus_, runner_->world(), runner_->evaluators()};
}

void Tracker::check_in_full(std::size_t rule) {
  check_in_full(rule, [this](std::size_t same) { return runner_->check_all(same); });
}

void Tracker::check_in_full(std::size_t rule, const Finder& find) {
  RuleFindings found;
  if (const std::optional<ir::Operation>& operation = setup_.program->rules[rule].operation;
      operation && rules_[rule].is_selected) {
    found = findings_of(round(), *operation, rules_[rule]);
  } else if (rules_[rule].is_checked()) {
    found = find(rule);
  }
  rules_[rule].findings = FindingStore(std::move(found.list));
  rules_[rule].is_complete = found.is_complete;
  rules_[rule].evaluated += found.evaluated;
}

void Tracker::prepare() {
  if (!is_spoilt_ && corpus_->projection.is_updatable) {
    tbb::parallel_invoke([&] { referrers_.catch_up(*corpus_); }, [&] { prepare_rules(); });
  }
}

void Tracker::prepare_rules() {
  if (!runner_) {
    make_runner();
  }
  runner_->provide_influences();
  for_each_rule(Purpose::upkeep, [&](std::size_t rule) {
    if (rules_[rule].is_checked() && setup_.is_selected[rule]) {
      runner_->prepare(rule, rules_[rule].estimates);
    }
    rules_[rule].findings.index();
  });
  runner_->catalog().provide_for_patching();
}

void Tracker::update_data(const storage::FileChanges& files, std::vector<Diagnostic>& warnings) {
  former_owners_.clear();
  if (runner_) {
    runner_->provide_influences();
  }
  storage::ParsedFiles parsed = storage::parse_files(*corpus_, files, warnings);
  rows_parsed_ = parsed.rows.size();

  is_spoilt_ = is_resolving_ = true;
  const storage::Rewritten rewritten = storage::rewrite(*corpus_, files, std::move(parsed));
  former_owners_ = rewritten.former_owners;
  integrity_before_ = integrity_;
  propagated_ = storage::propagate(*corpus_, rewritten, referrers_, integrity_, warnings);
  is_resolving_ = false;
  if (files.has_news) {
    globals_.note_new_data();
  }
  rows_replaced_ += propagated_.rows + rewritten.removed.size();
  if (runner_) {
    runner_->evaluators().forget();
  }
}

Changes Tracker::recheck(Setup setup) {
  Changes changes{setup_, std::exchange(integrity_before_, {}), {}, unchecked()};
  std::vector<FindingStore> replaced;
  changes.rules = adopt(std::move(setup), replaced);

  Dirty dirty(rules_.size());
  for_each_rule(Purpose::upkeep, [&](std::size_t rule) {
    dirty[rule] =
        find_dirty(ir::Reads(setup_.program->rules[rule], ir::Reads::Of::body_and_message),
                   *corpus_, referrers_, propagated_);
  });
  propagated_ = {};
  take_in(dirty);

  for_each_rule(Purpose::check, [&](std::size_t rule) {
    const bool was_checked = !changes.unchecked_before.contains(setup_.program->rules[rule].name);
    recheck_rule(rule, dirty[rule], replaced[rule], was_checked, changes.rules[rule]);
  });
  is_spoilt_ = false;
  return changes;
}

/// Switches to the setup's rules. A change for each of them comes first, then those of removed
/// rules. The findings of a rule that is now another go to its place in `replaced`.
std::vector<RuleChange> Tracker::adopt(Setup setup, std::vector<FindingStore>& replaced) {
  const bool is_same = setup.program == setup_.program && setup.settings == setup_.settings;
  if (runner_ && !is_same) {
    stock_ = std::exchange(runner_, nullptr)->catalog().release();
  }
  const Setup before = std::exchange(setup_, std::move(setup));
  corpus_->rebind(setup_.program->model);

  std::vector<TrackedRule> tracked =
      std::exchange(rules_, std::vector<TrackedRule>(setup_.program->rules.size()));
  std::vector<RuleChange> changes(rules_.size());
  replaced.resize(rules_.size());
  for (std::size_t rule = 0; rule < rules_.size(); ++rule) {
    changes[rule].after = &setup_.program->rules[rule];
  }

  for (std::size_t old = 0; old < tracked.size(); ++old) {
    const ir::Rule& old_rule = before.program->rules[old];
    const std::optional<std::size_t> rule = setup_.program->find_rule(old_rule.name);
    if (!rule) {
      changes.emplace_back(RuleChange{&old_rule}).findings.removed =
          tracked[old].findings.to_list(corpus_->requirements);
      continue;
    }

    RuleChange& change = changes[*rule];
    change.before = &old_rule;
    change.is_same_rule = is_same;
    if (!is_same) {
      const RuleFingerprint was(before, old_rule);
      const RuleFingerprint is(setup_, *change.after);
      change.is_same_rule = !old_rule.operation && was.digest == is.digest &&
                            move_errors(tracked[old].findings, was, is);
    }
    if (change.is_same_rule) {
      rules_[*rule] = {std::move(tracked[old].findings),   tracked[old].is_complete,
                       std::move(tracked[old].estimates),  tracked[old].is_selected,
                       std::move(tracked[old].blocked_by), tracked[old].is_disabled};
    } else {
      replaced[*rule] = std::move(tracked[old].findings);
    }
  }
  return changes;
}

/// Brings the indexes up to date, and adds the requirements that the dirty ones matter to. What
/// the first patch evaluated for those may have used a search's old index, so a second follows.
void Tracker::take_in(Dirty& dirty) {
  bool is_patched = patch(dirty);
  if (!runner_) {
    make_runner();
  }

  for (std::size_t rule = 0; rule < dirty.size(); ++rule) {
    runner_->add_influenced(rule, dirty[rule], is_patched);
  }

  is_patched = is_patched && (setup_.program->searches.empty() || patch(dirty));
  if (!is_patched) {
    drop_indexes();
    prepare_rules();
  }
}

/// Patches make probes slower and plans staler, so after many it refuses.
bool Tracker::patch(const Dirty& dirty) {
  std::vector<RecordId> changed;
  for (const std::vector<RecordId>& of_rule : dirty) {
    std::vector<RecordId> united;
    std::ranges::set_union(changed, of_rule, std::back_inserter(united));
    changed = std::move(united);
  }

  constexpr std::size_t always_few = 4096;
  const std::size_t patches =
      (runner_ ? runner_->catalog().patches() : stock_.patches) + changed.size();
  if (patches > always_few + corpus_->requirements.existing / 16) {
    return false;
  }
  prepare_rules();
  return runner_->patch(changed, [&](const ir::Rule& rule) -> scheduler::Records {
    return dirty[&rule - setup_.program->rules.data()];
  });
}

void Tracker::drop_indexes() {
  runner_.reset();
  stock_ = {};
  for (TrackedRule& rule : rules_) {
    rule.estimates.clear();
  }
}

void Tracker::recheck_rule(std::size_t rule, scheduler::Records dirty, const FindingStore& replaced,
                           bool was_checked, RuleChange& change) {
  const storage::Requirements& order = corpus_->requirements;
  TrackedRule& tracked = rules_[rule];
  const bool goes_on =
      change.is_same_rule && was_checked && tracked.is_checked() && !change.after->operation;
  if (goes_on && dirty.empty()) {
    return;
  }

  // What an incomplete rule has not found might now be among its first findings.
  if (goes_on && tracked.is_complete) {
    const RuleFindings found = runner_->check_holding(rule, dirty);
    const FindingList dropped = tracked.findings.take_holding(dirty, order);
    tracked.evaluated += found.evaluated;
    if (found.is_complete &&
        tracked.findings.size() + found.list.size() <= setup_.settings.max_findings &&
        (found.list.runaways() == 0 ||
         tracked.findings.to_list(order).runaways() + found.list.runaways() < max_runaways)) {
      tracked.findings.add(found.list, order);
      change.findings = ListDifference(dropped, found.list, order);
      return;
    }
    tracked.findings.add(dropped, order);
  }

  const FindingList before = (change.is_same_rule ? tracked.findings : replaced).to_list(order);
  check_in_full(rule);
  change.findings = ListDifference(before, *tracked.findings.as_list(), order);
}

bool Tracker::is_worn() const {
  constexpr std::size_t always_few_rows = 1 << 15;
  constexpr std::size_t always_few_cells = 1 << 20;
  constexpr std::size_t always_few_bytes = 1 << 26;
  return globals_.bytes() > always_few_bytes + 2 * bytes_checked_ ||
         rows_replaced_ > always_few_rows + corpus_->rows.size() / 2 ||
         corpus_->tape.size() > always_few_cells + cells_loaded_ * 3 / 2;
}

void Tracker::persist(storage::Archive& archive) {
  if (runner_) {
    stock_ = std::exchange(runner_, nullptr)->catalog().release();
  }
  archive(setup_);
  if (archive.is_loading()) {
    corpus_ = std::make_unique<storage::Corpus>(setup_.program->model);
  }
  archive(*corpus_, referrers_, integrity_, rules_, stock_, cells_loaded_, rows_replaced_, waived,
          globals_, bytes_checked_);
}

}  // namespace crosscheck::engine
