#include "engine/results/waivers/open_report.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "engine/diff.h"
#include "engine/results/waivers/stale_waivers.h"
#include "ir/base/search.h"

namespace crosscheck::engine {

OpenReport::OpenReport(ReviewedResult reviewed, Summary work)
    : reviewed_(std::move(reviewed)),
      all_(*reviewed_.result, std::move(work)),
      summary_(all_.summary()),
      positions_(summary_.rules.size()) {
  const Review& review = reviewed_.review;
  for (std::size_t position = 0; position < summary_.rules.size(); ++position) {
    RuleSummary& rule = summary_.rules[position];
    const RuleVerdicts* verdicts = review.verdicts_of(rule.name);
    if (verdicts == nullptr || verdicts->count(Verdict::applied) == 0) {
      continue;
    }
    rule.waived = verdicts->count(Verdict::applied);
    assert(rule.waived <= rule.findings);
    rule.findings -= rule.waived;
    if (rule.findings == 0 && rule.is_complete && rule.status == Status::fail) {
      rule.status = Status::success;
    }
    waived_.add_rule(rule, position);
  }
  summary_.waived = waived_.summary().findings;
  summary_.findings -= summary_.waived;

  for (std::size_t rule = 0; rule < review.verdicts.size(); ++rule) {
    summary_.lapsed_waivers += review.verdicts[rule]->count(Verdict::lapsed);
    for (const Verdict verdict : unused_verdicts(summary_, review.table->rules()[rule].name)) {
      summary_.unused_waivers += review.verdicts[rule]->count(verdict);
    }
  }
}

void OpenReport::read(std::size_t rule, std::size_t index, Finding& finding) const {
  if (summary_.rules.at(rule).waived > 0) {
    const std::vector<std::size_t>& open_before = positions_of(rule).open_before;
    index += std::ranges::upper_bound(open_before, index) - open_before.begin();
  }
  all_.read(rule, index, finding);
}

const OpenReport::Positions& OpenReport::positions_of(std::size_t rule) const {
  Positions& positions = positions_[rule];
  std::call_once(positions.is_known, [&] {
    const RuleSummary& summary = summary_.rules[rule];
    positions.applied = reviewed_.review.verdicts_of(summary.name)->all_with(Verdict::applied);
    positions.open_before.resize(summary.waived);
    locate(rule, 0, summary.waived, 0, summary.findings);
  });
  return positions;
}

/// The count of open findings only grows along the waivers. So where few findings are open, most
/// waivers lie between two with the same count, and need no search.
void OpenReport::locate(std::size_t rule, std::size_t begin, std::size_t end, std::size_t least,
                        std::size_t most) const {
  Positions& positions = positions_[rule];
  if (begin == end || least == most) {
    std::ranges::fill(std::span(positions.open_before).subspan(begin, end - begin), least);
    return;
  }

  const std::size_t middle = begin + (end - begin) / 2;
  Finding wanted;
  Finding found;
  reviewed_.review.table->read_identity(positions.applied[middle], wanted);
  const auto compare_at = [&](std::size_t index) {
    all_.read_identity(rule, index, found);
    return compare(found, wanted);
  };
  const std::size_t open =
      ir::search_positions(middle + least, middle + most + 1, compare_at).value() - middle;

  positions.open_before[middle] = open;
  locate(rule, begin, middle, least, open);
  locate(rule, middle + 1, end, open, most);
}

void OpenReport::Waived::add_rule(const RuleSummary& rule, std::size_t position) {
  summary_.rules.push_back({rule.name, rule.severity, {}, rule.waived});
  summary_.findings += rule.waived;
  positions_.push_back(position);
}

void OpenReport::Waived::read(std::size_t rule, std::size_t index, Finding& finding) const {
  const Positions& positions = open_.positions_of(positions_.at(rule));
  open_.all_.read(positions_[rule], index + positions.open_before.at(index), finding);
  finding.reason = open_.reviewed_.review.table->reason(positions.applied[index]);
}

}  // namespace crosscheck::engine
