// Judges the waivers of a table against a result, a rule at a time.
//
// After an update, a waiver is judged again only if it names a dirty record, or if its finding has
// come or gone. So an edit costs about as much with many waivers as with none.
#pragma once

#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "engine/results/explain/inspector.h"
#include "engine/results/report/finding_lookup.h"
#include "engine/results/waivers/review.h"

namespace crosscheck::engine {

/// What a waiver for this finding holds as its content. `rule` is null for a built-in check, which
/// reads nothing but what identifies its finding, and how often an ID is repeated.
std::string content_of(const Inspector& inspector, const ir::Rule* rule, const Finding& finding);

/// A reviewer serves one check or update. It works on the threads of the current arena.
class Reviewer {
 public:
  /// `earlier` is the review of the result that is being updated, if there is one.
  Reviewer(std::shared_ptr<const WaiverTable> table, const Review* earlier, std::stop_token stop);

  /// Whether the rule has findings that are not waived. This serves as the tracker's Blocker.
  bool has_open_findings(const CheckResult& so_far, const Changes* changes,
                         const std::string& rule);

  /// Judges the waivers of the remaining rules.
  Review finish(const CheckResult& result, const Changes* changes);

 private:
  const RuleVerdicts& judge_rule(std::size_t rule, const FindingLookup& findings,
                                 const CheckResult& result, const Changes* changes);

  /// The waivers whose verdicts the update may have changed. Nothing stands for all.
  std::optional<std::vector<WaiverId>> affected(std::size_t rule, const CheckResult& result,
                                                const Changes* changes) const;

  Review review_;  // a rule has no verdicts until it is judged
  const Review* earlier_;
  std::stop_token stop_;
};

}  // namespace crosscheck::engine
