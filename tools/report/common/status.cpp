#include "tools/report/common/status.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "ir/base/words.h"

namespace crosscheck::tools {

bool is_disabled(const RuleSummary& rule) {
  return rule.status == Status::disabled || rule.status == Status::computation_disabled;
}

bool is_skipped(const RuleSummary& rule) {
  return is_disabled(rule) || !rule.blocked_by.empty();
}

std::string why_skipped(const RuleSummary& rule) {
  if (is_disabled(rule)) {
    return "its activation is false";
  }
  return is_skipped(rule) ? fmt::format("blocked by {}", fmt::join(rule.blocked_by, ", ")) : "";
}

std::string labels_of(const RuleSummary& rule) {
  std::vector<std::string> labels{
      rule.id, rule.classification,
      rule.tags.empty() ? "" : fmt::format("tags: {}", fmt::join(rule.tags, ", "))};
  std::erase(labels, "");
  return fmt::to_string(fmt::join(labels, "; "));
}

std::vector<std::string> messages_of(const RuleSummary& rule, std::size_t most) {
  const std::size_t successes = rule.successes.size();
  const std::size_t all = successes + rule.unchecked.size();
  const std::size_t shown = most == 0 ? all : std::min(all, most);

  std::vector<std::string> lines;
  lines.reserve(shown + 1);
  for (std::size_t i = 0; i < shown; ++i) {
    lines.push_back(i < successes ? "success: " + rule.successes[i]
                                  : "unchecked: " + rule.unchecked[i - successes]);
  }
  if (shown < all) {
    lines.push_back("and " + ir::counted(all - shown, "more message"));
  }
  return lines;
}

std::string qualifications(const Summary& summary) {
  const auto count = [&](auto holds) {
    return static_cast<std::size_t>(std::ranges::count_if(summary.rules, holds));
  };
  const std::size_t disabled = count(is_disabled);
  const std::size_t blocked = count(is_skipped) - disabled;

  std::string text;
  text += summary.waived == 0 ? "" : fmt::format(", {} waived", ir::with_commas(summary.waived));
  text += blocked == 0 ? "" : fmt::format(", {} not checked", ir::counted(blocked, "rule"));
  text += disabled == 0 ? "" : fmt::format(", {} disabled", ir::counted(disabled, "operation"));
  return summary.is_complete() ? text : text + ", checked in part";
}

std::string message_of(const Finding& finding) {
  if (!is_counterexample(finding)) {
    return finding.message;
  }
  return ir::trim(finding.detail).empty() ? "(no text)" : finding.detail;
}

std::string distinction_of(const Finding& finding) {
  return is_counterexample(finding) ? fmt::format("error type {}", finding.error_type)
                                    : finding.detail;
}

std::string describe(const Edit& edit) {
  constexpr std::size_t longest_value = 120;
  switch (edit.kind) {
    case Edit::Kind::field_changed:
      return fmt::format("{} changed {}: {} -> {}", edit.record, edit.field,
                         ir::abbreviate(edit.before, longest_value),
                         ir::abbreviate(edit.after, longest_value));
    case Edit::Kind::record_added:
      return edit.record + " was added";
    case Edit::Kind::record_removed:
      return edit.record + " was removed";
    case Edit::Kind::rule_changed:
      return "the rule, or an option or thesaurus that it uses, changed";
    case Edit::Kind::rule_not_checked:
      return "the rule is no longer checked";
    case Edit::Kind::rule_checked_again:
      return "the rule is checked again";
    case Edit::Kind::waived:
      return "it was waived";
    case Edit::Kind::waiver_ended:
      return "its waiver has lapsed, or was removed";
    case Edit::Kind::model_changed:
      break;
  }
  return "the model changed";
}

}  // namespace crosscheck::tools
