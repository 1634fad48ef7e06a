#include "engine/results/waivers/stale_waivers.h"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "ir/base/wording.h"

namespace crosscheck::engine {
namespace {

struct Stale {
  WaiverId waiver;
  const std::string* rule;
  const char* problem;
};

std::string name_waiver(const std::string& rule, const Finding& finding) {
  if (finding.error_type != 0) {
    return fmt::format("the waiver of '{}' for {}{}\"{}\" (error type {})", rule,
                       fmt::join(finding.records, ", "), finding.records.empty() ? "" : ": ",
                       finding.detail, finding.error_type);
  }
  return fmt::format("the waiver of '{}' for {}{}", rule, fmt::join(finding.records, ", "),
                     finding.detail.empty() ? "" : fmt::format(" ({})", finding.detail));
}

void warn_of_first(std::vector<Stale> stale, const char* help, const WaiverTable& table,
                   std::vector<Diagnostic>& warnings) {
  constexpr std::size_t most_shown = 20;
  const std::span<Stale> shown = std::span(stale).first(std::min(stale.size(), most_shown));
  std::ranges::partial_sort(stale, stale.begin() + std::ssize(shown), {},
                            [&](const Stale& each) { return table.position_in_file(each.waiver); });

  Finding finding;
  for (const Stale& each : shown) {
    table.read_identity(each.waiver, finding);
    warnings.push_back(
        ir::as_warning(ir::error_in(table.path(), name_waiver(*each.rule, finding) + each.problem,
                                    &each == &shown.front() ? help : "")));
    warnings.back().line = table.line(each.waiver);
    warnings.back().column = 1;
  }
  if (stale.size() > most_shown) {
    warnings.push_back(ir::as_warning(ir::error_in(
        table.path(),
        fmt::format("the same goes for {} more", ir::with_commas(stale.size() - most_shown)))));
  }
}

const char* why_unused(const ir::Program& program, const std::string& rule, Verdict verdict) {
  if (!ir::is_built_in(rule) && !program.find_rule(rule)) {
    return " is unused: no rule has this name";
  }
  return verdict == Verdict::covered ? " is unused: another one covers its finding"
                                     : " is unused: there is no such finding";
}

}  // namespace

std::span<const Verdict> unused_verdicts(const Summary& summary, const std::string& rule) {
  static constexpr std::array verdicts{Verdict::covered, Verdict::no_finding};
  const auto found = std::ranges::find(summary.rules, rule, &RuleSummary::name);
  const bool is_complete = found == summary.rules.end() || found->is_complete;
  return std::span(verdicts).first(is_complete ? 2 : 1);
}

std::vector<Diagnostic> warn_of_stale_waivers(const ReviewedResult& reviewed,
                                              const Summary& summary) {
  const WaiverTable& table = *reviewed.review.table;
  std::vector<Stale> lapsed;
  std::vector<Stale> unused;
  for (std::size_t rule = 0; rule < table.rules().size(); ++rule) {
    const std::string& name = table.rules()[rule].name;
    const RuleVerdicts& verdicts = *reviewed.review.verdicts[rule];
    for (const WaiverId waiver : verdicts.all_with(Verdict::lapsed)) {
      lapsed.push_back({waiver, &name, " has lapsed: what the rule reads has changed"});
    }
    for (const Verdict verdict : unused_verdicts(summary, name)) {
      const char* problem = why_unused(reviewed.result->program(), name, verdict);
      for (const WaiverId waiver : verdicts.all_with(verdict)) {
        unused.push_back({waiver, &name, problem});
      }
    }
  }

  std::vector<Diagnostic> warnings;
  warn_of_first(std::move(lapsed), "review the finding, and accept it again or fix it", table,
                warnings);
  warn_of_first(std::move(unused), "remove it, or run 'crosscheck accept --prune'", table,
                warnings);
  return warnings;
}

}  // namespace crosscheck::engine
