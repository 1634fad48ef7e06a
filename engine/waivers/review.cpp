#include "engine/waivers/review.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "engine/waivers/choose_findings.h"
#include "ir/text/utf8.h"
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

std::string waiver_text(const FindingKey& key) {
  if (key.error_type != 0) {
    return fmt::format("the waiver of '{}' for {}{}\"{}\" (error type {})", key.rule,
                       fmt::join(key.records, ", "), key.records.empty() ? "" : ": ", key.detail,
                       key.error_type);
  }
  return fmt::format("the waiver of '{}' for {}{}", key.rule, fmt::join(key.records, ", "),
                     key.detail.empty() ? "" : fmt::format(" ({})", key.detail));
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
    if (--rule.findings == 0 && rule.is_complete && rule.status == Status::fail) {
      rule.status = Status::success;
    }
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
  std::ranges::sort(unused_);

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
    if (rule == summary_.rules.end() || rule->is_complete) {
      unused_.push_back(&waiver);
    }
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

std::string Review::why_unused(const Waiver& waiver) const {
  const std::string& rule = waiver.key.rule;
  if (!ir::is_built_in(rule) && !tracker_.setup().program->find_rule(rule)) {
    return "no rule has this name";
  }
  return all_.locate(waiver.key) ? "another one covers its finding" : "there is no such finding";
}

std::vector<Diagnostic> Review::warnings() const {
  constexpr std::size_t most_shown = 20;
  std::vector<Diagnostic> warnings;
  const auto warn = [&](std::span<const Waiver* const> waivers, const auto& say, const char* help) {
    for (const Waiver* waiver : waivers.first(std::min(waivers.size(), most_shown))) {
      warnings.push_back(ir::as_warning(ir::error_in(waivers_->source.path,
                                                     waiver_text(waiver->key) + say(*waiver),
                                                     waiver == waivers.front() ? help : "")));
      warnings.back().line = waiver->lines.first;
      warnings.back().column = 1;
    }
    if (waivers.size() > most_shown) {
      warnings.push_back(ir::as_warning(ir::error_in(
          waivers_->source.path,
          fmt::format("the same goes for {} more", ir::with_commas(waivers.size() - most_shown)))));
    }
  };
  warn(
      lapsed_, [](const Waiver&) { return " has lapsed: what the rule reads has changed"; },
      "review the finding, and accept it again or fix it");
  warn(
      unused_, [&](const Waiver& waiver) { return " is unused: " + why_unused(waiver); },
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
  if (ir::first_invalid_utf8(acceptance.reason) != std::string::npos) {
    throw InputError(ir::error_in({}, "the reason is not valid UTF-8"));
  }

  std::map<FindingKey, const Waiver*> lapsed;
  for (const Waiver* waiver : lapsed_) {
    lapsed.emplace(waiver->key, waiver);
  }
  WaiverEdits edits;
  Finding finding;
  for (const auto& [rule, index] : choose_findings(tracker_, all_, waived_keys_, acceptance)) {
    const std::string& name = summary_.rules[rule].name;
    all_.read_identity(rule, index, finding);
    Waiver waiver{FindingKey::of(name, finding), acceptance.reason,
                  digest_of(tracker_, all_, name, finding)};
    if (const auto old = lapsed.find(waiver.key); old != lapsed.end()) {
      edits.renewed.emplace(old->second, std::move(waiver));
    } else {
      edits.added.push_back(std::move(waiver));
    }
  }

  const std::size_t count = edits.added.size() + edits.renewed.size();
  if (count > 0) {
    rewrite_waivers(*waivers_, edits);
  }
  return count;
}

std::size_t Review::prune() const {
  if (!unused_.empty()) {
    rewrite_waivers(*waivers_, {.removed = unused_});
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
