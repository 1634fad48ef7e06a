#include <algorithm>
#include <utility>

#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"
#include "tools/report/text/explanation.h"

namespace crosscheck::tools {

ExitCode explain(const Arguments& arguments, Console& console) {
  const auto refuse_operands = [] {
    refuse_usage("explain takes a rule and its records", "write 'crosscheck explain RULE ID...'");
  };
  if (arguments.operands.empty()) {
    refuse_operands();
  }
  const std::string& rule = arguments.operands.front();
  Job job = job_for(arguments, Needs::data, console);
  job.do_without_state();
  job.project.only = {rule};
  job.project.tags.clear();

  Output output(arguments.output);
  Checker checker(job.project, job.options);
  const Report& report = checker.check();
  console.end_progress();

  // An operation has no records to name, and the checker says why it is refused.
  if (arguments.operands.size() == 1 &&
      std::ranges::none_of(report.summary().rules, [&](const RuleSummary& each) {
        return each.status && (each.name == rule || each.id == rule);
      })) {
    refuse_operands();
  }
  write_explanation(
      rule, checker.explain(rule, {arguments.operands.begin() + 1, arguments.operands.end()}),
      report, output);
  output.commit();
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
