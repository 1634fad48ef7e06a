// The words that all formats share: for how a rule or an operation has ended, for a finding, and
// for an edit. They are plain text, which each has yet to escape.
#pragma once

#include <string>
#include <vector>

#include "engine/report.h"

namespace crosscheck::tools {

bool is_disabled(const RuleSummary& rule);

/// Whether it did not run, as it is blocked or disabled.
bool is_skipped(const RuleSummary& rule);

/// "blocked by a, b", or that its activation is false. Empty if it ran.
std::string why_skipped(const RuleSummary& rule);

/// "R-1; safety; tags: a, b", as far as the rule has them.
std::string labels_of(const RuleSummary& rule);

/// "success: TEXT" for each message of ON_SUCCESS, then "unchecked: TEXT" for those of UNCHECKED.
/// After `most` of them, unless that is 0, a last line counts the others.
std::vector<std::string> messages_of(const RuleSummary& rule, std::size_t most = 0);

/// What follows a count of findings, as in ", 1 waived, 2 rules not checked".
std::string qualifications(const Summary& summary);

inline bool is_counterexample(const Finding& finding) {
  return finding.error_type != 0;
}

/// The rule's message, or the text of a counterexample, which then has a stand-in if it is blank.
std::string message_of(const Finding& finding);

/// What tells the finding from others with its records and message: its detail, or "error type 2".
std::string distinction_of(const Finding& finding);

/// "need@A changed level: 1 -> 2".
std::string describe(const Edit& edit);

}  // namespace crosscheck::tools
