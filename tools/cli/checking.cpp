#include "tools/cli/checking.h"

#include <algorithm>

#include <fmt/core.h>

#include "ir/text/source.h"
#include "ir/text/wording.h"

namespace crosscheck::tools {
void warn_of_gaps(const Summary& summary, const Project& project, Console& console) {
  if (project.only.empty() && std::ranges::none_of(summary.rules, [](const RuleSummary& rule) {
        return rule.place.has_value();
      })) {
    console.print(
        ir::as_warning(ir::error_in({}, "there are no rules, so only links and IDs are checked",
                                    "name a file of rules with --rules")));
  }
  for (const RuleSummary& rule : summary.rules) {
    if (!rule.is_complete) {
      console.print(ir::as_warning(
          ir::error_in({},
                       fmt::format("'{}' is incomplete: it stopped after its first {}", rule.name,
                                   ir::counted(rule.findings, "finding")),
                       rule.errors > 0 ? "mend what runs out of steps, or raise --max-findings"
                                       : "narrow the rule, or raise --max-findings")));
    }
  }
}

ExitCode exit_code(const Summary& all, const Summary& counted, std::optional<Severity> fail_on) {
  if (!all.is_complete()) {
    return ExitCode::checked_in_part;
  }
  return fail_on && counted.worst_severity() >= fail_on ? ExitCode::failed : ExitCode::passed;
}

}  // namespace crosscheck::tools
