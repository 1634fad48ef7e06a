#include "engine/tracker/recheck.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <map>
#include <mutex>
#include <numeric>
#include <optional>
#include <utility>

#include "engine/eval/work_budget.h"
#include "engine/tracker/dirty.h"

namespace crosscheck::engine {
namespace {

std::vector<std::size_t> all_rules(const CheckResult& result) {
  std::vector<std::size_t> rules(result.rules.size());
  std::iota(rules.begin(), rules.end(), std::size_t{0});
  return rules;
}

/// The findings, with their errors at the places that they have in the new text of the same rule.
/// Nothing if its parts have changed their order, since of several errors the earliest is reported.
std::optional<FindingStore> with_errors_moved(const FindingStore& findings,
                                              const RuleFingerprint& before,
                                              const RuleFingerprint& after,
                                              const storage::Requirements& order) {
  std::map<std::uint32_t, std::uint32_t> new_sites;
  for (std::size_t i = 0; i < before.sites.size(); ++i) {
    new_sites.emplace(before.sites[i], after.sites[i]);
  }
  if (findings.errors() > 0 &&
      !std::ranges::is_sorted(new_sites, {}, [](const auto& sites) { return sites.second; })) {
    return std::nullopt;
  }
  return findings.with_faults_replaced(
      [&](ir::Fault fault) { return ir::Fault(fault.kind(), new_sites.at(fault.site())); }, order);
}

class Recheck {
 public:
  Recheck(const RecheckRequest& request, TrackedState& state, CheckResult& result, Changes& changes)
      : request_(request),
        state_(state),
        before_(*changes.before),
        result_(result),
        changes_(changes),
        order_(state.corpus->requirements) {}

  void run() {
    carry_over_rules();
    find_dirty_requirements();
    update_indexes();

    StageSteps steps;
    steps.blocks = [&](const std::string& rule) {
      return request_.blocker(result_, &changes_, rule);
    };
    steps.check = [&](std::size_t rule) { check(rule); };
    steps.set = [&](std::size_t rule, RuleFindings found) {
      replace_findings(rule, std::move(found));
    };
    steps.end_stage = [&] { retry_with_new_indexes(); };
    check_in_stages(steps, state_, result_, request_.observer);
  }

 private:
  /// Each rule starts with the findings of the old rule of its name, so that a diff can be taken.
  void carry_over_rules() {
    const std::vector<ir::Rule>& rules = result_.program().rules;
    const bool is_same_setup = result_.setup.program == before_.setup.program &&
                               result_.setup.settings == before_.setup.settings;
    result_.rules.resize(rules.size());
    was_checked_.resize(rules.size());
    for (const ir::Rule& rule : rules) {
      changes_.rules.push_back({.after = &rule});
    }

    for (std::size_t old = 0; old < before_.rules.size(); ++old) {
      const ir::Rule& old_rule = before_.program().rules[old];
      if (const std::optional<std::size_t> rule = result_.program().find_rule(old_rule.name)) {
        carry_over(old, *rule, is_same_setup);
      } else {
        changes_.rules.push_back({.before = &old_rule});
        changes_.rules.back().findings.removed = before_.rules[old].findings.to_list(order_);
      }
    }

    if (!is_same_setup) {
      carry_over_plans();
    }
    if (!state_.graph || result_.setup.program != before_.setup.program) {
      state_.graph = std::make_shared<DependencyGraph>(result_.program());
    }
  }

  void carry_over(std::size_t old, std::size_t rule, bool is_same_setup) {
    const RuleResult& earlier = before_.rules[old];
    RuleChange& change = changes_.rules[rule];
    change.before = &before_.program().rules[old];

    std::optional<FindingStore> same;
    if (is_same_setup) {
      same = earlier.findings;
    } else if (!change.before->operation) {
      const RuleFingerprint was(before_.setup, *change.before);
      const RuleFingerprint is(result_.setup, *change.after);
      if (was.digest == is.digest) {
        same = with_errors_moved(earlier.findings, was, is, order_);
      }
    }

    change.is_same_rule = same.has_value();
    was_checked_[rule] = earlier.is_checked();
    result_.rules[rule] = same ? RuleResult{*same, earlier.is_complete, earlier.is_selected,
                                            earlier.blocked_by, earlier.is_disabled}
                               : RuleResult{earlier.findings};
  }

  /// The new setup needs a new runner. That takes over the indexes, and the estimates of the same
  /// rules.
  void carry_over_plans() {
    PlanCache old = state_.plans();
    old.estimates.resize(before_.rules.size());
    state_.runner = nullptr;
    state_.cache = {std::move(old.indexes), std::vector<std::vector<double>>(result_.rules.size())};
    for (std::size_t rule = 0; rule < result_.rules.size(); ++rule) {
      if (const RuleChange& change = changes_.rules[rule]; change.is_same_rule) {
        state_.cache.estimates[rule] =
            old.estimates[change.before - before_.program().rules.data()];
      }
    }
  }

  void find_dirty_requirements() {
    state_.versions.advance(request_.propagated.changed_types);
    std::vector<std::size_t> reached = all_rules(result_);
    std::erase_if(reached, [&](std::size_t rule) {
      return state_.versions.last_change(state_.graph->rule(rule).types) <
             state_.versions.current();
    });
    for_each_rule(reached, result_, [&](std::size_t rule) {
      changes_.rules[rule].dirty = find_dirty(state_.graph->reads(rule), *state_.corpus,
                                              request_.referrers, request_.propagated);
    });
  }

  /// Patches the indexes, and adds the requirements whose loops can meet a dirty one. What the
  /// first patch has evaluated for those may have used the old index of a loop, so a second
  /// follows.
  void update_indexes() {
    bool is_patched = patch();
    for (std::size_t rule = 0; rule < result_.rules.size(); ++rule) {
      runner().add_influenced(rule, changes_.rules[rule].dirty, is_patched);
    }

    is_patched = is_patched && (result_.program().searches.empty() || patch());
    if (!is_patched) {
      state_.runner = nullptr;
      prepare_rules(runner(), result_);
    }
  }

  /// Returns false if the indexes are to be built anew. Patches make probes slower and plans
  /// staler, so there is a limit to them.
  bool patch() {
    std::vector<RecordId> changed;
    for (const RuleChange& change : changes_.rules) {
      std::vector<RecordId> united;
      std::ranges::set_union(changed, change.dirty, std::back_inserter(united));
      changed = std::move(united);
    }

    constexpr std::size_t always_few = 4096;
    if (runner().catalog().patches() + changed.size() > always_few + order_.existing / 16) {
      return false;
    }
    prepare_rules(runner(), result_);
    return runner().patch(changed, [&](const ir::Rule& rule) -> scheduler::Records {
      return changes_.rules[&rule - result_.program().rules.data()].dirty;
    });
  }

  RuleRunner& runner() { return provide_runner(state_, result_.setup, request_.observer); }

  void check(std::size_t rule) {
    const RuleChange& change = changes_.rules[rule];
    const bool goes_on = change.is_same_rule && was_checked_[rule];
    if (goes_on && change.dirty.empty()) {
      return;
    }

    // What an incomplete rule has not found might now be among its first findings.
    RuleFindings found;
    if (goes_on && result_.rules[rule].is_complete) {
      found = state_.runner->check_holding(rule, change.dirty);
      result_.rules[rule].evaluated += std::exchange(found.evaluated, 0);
      if (found.is_complete && replace_dirty_findings(rule, found.list)) {
        return;
      }
    }

    const bool has_outdated_keys = state_.runner->catalog().patches() > 0;
    if (!found.has_given_up || !has_outdated_keys) {
      found = state_.runner->check_all(rule);
    }
    if (found.has_given_up && has_outdated_keys) {
      const std::scoped_lock lock(mutex_);
      to_retry_.push_back(rule);
    } else {
      replace_findings(rule, std::move(found));
    }
  }

  /// An outdated key makes a candidate that a cold run never sees. If a rule gives up, the cause
  /// may be such a candidate, so only indexes without patches can decide.
  void retry_with_new_indexes() {
    if (to_retry_.empty()) {
      return;
    }
    RuleRunner cold(result_.setup, *state_.corpus, {});
    cold.report_to(request_.observer);
    for_each_rule(std::exchange(to_retry_, {}), result_,
                  [&](std::size_t rule) { replace_findings(rule, cold.check_all(rule)); });
  }

  /// Returns false if the rule would then be past a limit, where only a full check can cut it.
  bool replace_dirty_findings(std::size_t rule, const FindingList& found) {
    const auto [rest, dropped] =
        result_.rules[rule].findings.split(changes_.rules[rule].dirty, order_);
    if (rest.size() + found.size() > result_.setup.settings.max_findings ||
        rest.runaways() + found.runaways() >= max_runaways) {
      return false;
    }
    result_.rules[rule].findings = rest.with(found, order_);
    changes_.rules[rule].findings = ListDifference(dropped, found, order_);
    return true;
  }

  void replace_findings(std::size_t rule, RuleFindings found) {
    RuleChange& change = changes_.rules[rule];
    change.was_checked_in_full = true;
    change.findings =
        ListDifference(result_.rules[rule].findings.to_list(order_), found.list, order_);
    set_findings(result_.rules[rule], std::move(found));
  }

  const RecheckRequest& request_;
  TrackedState& state_;
  const CheckResult& before_;
  CheckResult& result_;
  Changes& changes_;
  const storage::Requirements& order_;
  std::vector<bool> was_checked_;

  std::mutex mutex_;
  std::vector<std::size_t> to_retry_;
};

}  // namespace

void recheck(const RecheckRequest& request, TrackedState& state, CheckResult& result,
             Changes& changes) {
  assert(has_same_model(result.setup, changes.before->setup));
  Recheck(request, state, result, changes).run();
}

void prepare_rules(RuleRunner& runner, CheckResult& result) {
  runner.provide_influences();
  for_each_rule(all_rules(result), result, [&](std::size_t rule) {
    if (result.rules[rule].is_checked() && result.setup.is_selected[rule]) {
      runner.prepare(rule);
    }
    result.rules[rule].findings.index_by_record();
  });
  runner.catalog().provide_for_patching();
}

}  // namespace crosscheck::engine
