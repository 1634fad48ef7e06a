#include "engine/waivers/review.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "engine/explain/value_text.h"
#include "engine/selection.h"
#include "ir/text/wording.h"
#include "ir/text/words.h"

namespace crosscheck::engine {
namespace {

/// A built-in check reads nothing but what identifies its finding, and how often an ID is repeated.
std::string digest_of(const Tracker& tracker, const TrackerReport& report, const std::string& rule,
                      const Finding& finding) {
  const ir::Program& program = *tracker.setup().program;
  if (const std::optional<std::size_t> index = program.find_rule(rule)) {
    return report.inspector().digest(program.rules[*index], finding.records);
  }
  return finding.places.empty() ? "" : ir::counted(finding.places.size(), "record");
}

bool holds(const Tracker& tracker, const TrackerReport& report, const Waiver& waiver,
           std::pair<std::size_t, std::size_t> position) {
  Finding finding;
  report.read_identity(position.first, position.second, finding);
  return waiver.content.empty() ||
         waiver.content == digest_of(tracker, report, waiver.key.rule, finding);
}

bool names(const std::string& name, std::string_view record) {
  return name == record || name == id_in(record);
}

}  // namespace

Review::Review(const Tracker& tracker, Summary summary)
    : tracker_(tracker),
      waivers_(tracker.setup().waivers),
      all_(tracker, std::move(summary)),
      summary_(all_.summary()),
      waived_([this](std::string_view record) { return all_.find(record); }),
      open_before_(summary_.rules.size()) {
  std::map<std::pair<std::size_t, std::size_t>, const Waiver*> applied;
  const std::set<std::string> unchecked = tracker.unchecked();
  for (const Waiver& waiver : waivers_->entries) {
    if (!unchecked.contains(waiver.key.rule)) {
      judge(waiver, applied);
    }
  }

  Finding finding;
  for (const auto& [position, waiver] : applied) {
    RuleSummary& rule = summary_.rules[position.first];
    open_before_[position.first].push_back(position.second - rule.waived++);
    --rule.findings;
    all_.read(position.first, position.second, finding);
    finding.reason = waiver->reason;
    waived_.add(rule.name, rule.severity, finding);
    waived_keys_.push_back(waiver->key);
  }
  waived_.finish();

  // A lapsed waiver that a later one has replaced is of no use any more.
  const auto replaced = std::ranges::stable_partition(lapsed_, [&](const Waiver* waiver) {
    return !std::ranges::binary_search(waived_keys_, waiver->key);
  });
  unused_.insert(unused_.end(), replaced.begin(), replaced.end());
  lapsed_.erase(replaced.begin(), replaced.end());

  summary_.findings -= applied.size();
  summary_.waived = applied.size();
  summary_.lapsed_waivers = lapsed_.size();
  summary_.unused_waivers = unused_.size();
}

void Review::judge(const Waiver& waiver,
                   std::map<std::pair<std::size_t, std::size_t>, const Waiver*>& applied) {
  const auto position = all_.locate(waiver.key);
  if (!position) {
    const auto rule = std::ranges::find(summary_.rules, waiver.key.rule, &RuleSummary::name);
    unused_.insert(unused_.end(), rule == summary_.rules.end() || rule->is_complete ? 1 : 0,
                   &waiver);
  } else if (!holds(tracker_, all_, waiver, *position)) {
    lapsed_.push_back(&waiver);
  } else if (!applied.emplace(*position, &waiver).second) {
    unused_.push_back(&waiver);
  }
}

void Review::read(std::size_t rule, std::size_t index, Finding& finding) const {
  const std::vector<std::size_t>& before = open_before_.at(rule);
  all_.read(rule, index + (std::ranges::upper_bound(before, index) - before.begin()), finding);
}

std::vector<Diagnostic> Review::warnings() const {
  constexpr std::size_t most_shown = 20;
  std::vector<Diagnostic> warnings;
  const auto warn = [&](std::span<const Waiver* const> waivers, const char* state,
                        const char* cause, const char* help) {
    for (const Waiver* waiver : waivers.first(std::min(waivers.size(), most_shown))) {
      warnings.push_back(ir::as_warning(
          ir::error_in(waivers_->source.path,
                       fmt::format("the waiver of '{}' for {} {}: {}", waiver->key.rule,
                                   fmt::join(waiver->key.records, ", "), state, cause),
                       waiver == waivers.front() ? help : "")));
      warnings.back().line = waiver->first_line;
      warnings.back().column = 1;
    }
    if (waivers.size() > most_shown) {
      warnings.push_back(ir::as_warning(ir::error_in(
          waivers_->source.path,
          fmt::format("the same goes for {} more", ir::with_commas(waivers.size() - most_shown)))));
    }
  };
  warn(lapsed_, "has lapsed", "what the rule reads has changed",
       "review the finding, and accept it again or fix it");
  warn(unused_, "is unused", "no finding needs it",
       "remove it, or run 'crosscheck accept --prune'");
  return warnings;
}

Diff Review::adjust(const Diff& diff, const std::vector<FindingKey>& waived_before) const {
  if (waived_before.empty() && waived_keys_.empty()) {
    return diff;
  }
  const auto new_set = [](const std::shared_ptr<const Report>& old) {
    return std::make_shared<FindingSet>(
        [old](std::string_view record) { return old->find(record); });
  };
  const std::shared_ptr<FindingSet> added = new_set(diff.added);
  const std::shared_ptr<FindingSet> removed = new_set(diff.removed);

  std::set<FindingKey> came;
  merge(*diff.removed, *diff.added,
        [&](const RuleSummary& rule, const Finding& finding, Having having) {
          const FindingKey key = FindingKey::of(rule.name, finding);
          const bool is_added = having != Having::first;
          if (!finding.error.empty() ||
              !std::ranges::binary_search(is_added ? waived_keys_ : waived_before, key)) {
            (is_added ? added : removed)->add(rule.name, rule.severity, finding);
          } else if (is_added) {
            came.insert(key);
          }
        });

  std::vector<FindingKey> changed;
  std::ranges::set_symmetric_difference(waived_before, waived_keys_, std::back_inserter(changed));
  Finding finding;
  for (const FindingKey& key : changed) {
    if (const auto position = came.contains(key) ? std::nullopt : all_.locate(key)) {
      const bool is_waived = std::ranges::binary_search(waived_keys_, key);
      all_.read(position->first, position->second, finding);
      finding.edits = {{is_waived ? Edit::Kind::waived : Edit::Kind::waiver_ended}};
      (is_waived ? removed : added)
          ->add(key.rule, summary_.rules[position->first].severity, finding);
    }
  }
  added->finish();
  removed->finish();
  return {added, removed, diff.is_idle};
}

std::size_t Review::accept(const Checker::Acceptance& acceptance) const {
  if (ir::trim(acceptance.reason).empty()) {
    throw InputError(ir::error_in({}, "a waiver needs a reason", "give one with --reason"));
  }
  const std::string wanted =
      acceptance.rule.empty() ? "" : rule_named(*tracker_.setup().program, acceptance.rule);

  // Records in another order name the finding too, unless there is one with just this order.
  std::vector<Waiver> exact;
  std::vector<Waiver> reordered;
  merge(*this, FindingSet(),
        [&](const RuleSummary& rule, const Finding& finding, Having /*having*/) {
          const std::vector<std::string>& given = acceptance.records;
          const auto is_named = [&](std::string_view record) {
            return std::ranges::any_of(
                given, [&](const std::string& name) { return names(name, record); });
          };
          if (finding.error.empty() && (wanted.empty() || wanted == rule.name) &&
              (acceptance.detail.empty() || acceptance.detail == finding.detail) &&
              (given.empty() || (given.size() == finding.records.size() &&
                                 std::ranges::all_of(finding.records, is_named)))) {
            (given.empty() || std::ranges::equal(given, finding.records, names) ? exact : reordered)
                .push_back({FindingKey::of(rule.name, finding), acceptance.reason,
                            digest_of(tracker_, all_, rule.name, finding)});
          }
        });
  const std::vector<Waiver>& added = exact.empty() ? reordered : exact;
  if (added.empty() && !acceptance.records.empty()) {
    throw InputError(ir::error_in(
        {},
        fmt::format("'{}' has no open finding for {}", wanted, fmt::join(acceptance.records, ", ")),
        "'crosscheck explain' says why; an evaluation error cannot be waived"));
  }

  std::vector<const Waiver*> replaced;
  std::ranges::copy_if(lapsed_, std::back_inserter(replaced), [&](const Waiver* old) {
    return std::ranges::binary_search(added, old->key, {}, &Waiver::key);
  });
  if (!added.empty()) {
    rewrite_waivers(*waivers_, replaced, added);
  }
  return added.size();
}

std::size_t Review::prune() const {
  if (!unused_.empty()) {
    rewrite_waivers(*waivers_, unused_, {});
  }
  return unused_.size();
}

bool has_open_findings(const Tracker& tracker, const std::string& rule) {
  const std::optional<std::size_t> index = tracker.setup().program->find_rule(rule);
  if (index && tracker.rules()[*index].findings.size() == 0) {
    return false;
  }

  const TrackerReport report(tracker, {});
  const auto summary = std::ranges::find(report.summary().rules, rule, &RuleSummary::name);
  if (summary == report.summary().rules.end()) {
    return false;
  }
  std::set<std::size_t> waived;
  for (const Waiver& waiver : tracker.setup().waivers->entries) {
    const auto position = waiver.key.rule == rule ? report.locate(waiver.key) : std::nullopt;
    if (position && holds(tracker, report, waiver, *position)) {
      waived.insert(position->second);
    }
  }
  return waived.size() < summary->findings || !summary->is_complete;
}

}  // namespace crosscheck::engine
