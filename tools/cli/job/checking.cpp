#include "tools/cli/job/checking.h"

#include <algorithm>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/source/source.h"

namespace crosscheck::tools {

void warn_of_gaps(const Summary& summary, const Project& project, Console& console) {
  if (project.only.empty() && std::ranges::none_of(summary.rules, [](const RuleSummary& rule) {
        return rule.place.has_value();
      })) {
    console.print(
        ir::as_warning(ir::error_in({}, "there are no rules, so only links and IDs are checked",
                                    "name a file of rules with --rules")));
  }
  warn_if_checked_in_part(summary, console);
}

void warn_if_checked_in_part(const Summary& summary, Console& console) {
  for (const RuleSummary& rule : summary.rules) {
    if (rule.errors > 0) {
      console.print(ir::as_warning(ir::error_in(
          {},
          fmt::format("'{}' is checked only in part: it has {}", rule.name,
                      ir::counted(rule.errors, "evaluation error")),
          "the report gives the records and the cause of each; mend the rule or the data")));
    }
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
