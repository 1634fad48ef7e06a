#include <utility>

#include <fmt/format.h>

#include "ir/base/utf8.h"
#include "ir/base/wording.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/checking.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {
namespace {

void check_usage(const Arguments& arguments) {
  const std::size_t operands = arguments.operands.size();
  const bool accepts = arguments.accepts_all || operands > 0;
  const bool names_only_rule = operands == 1 && arguments.detail.empty();
  if (arguments.accepts_all ? operands > 1 : names_only_rule || (!accepts && !arguments.prunes)) {
    refuse_usage("accept takes a rule and its records, or --all",
                 "write 'crosscheck accept RULE ID... --reason TEXT', or 'crosscheck accept [RULE] "
                 "--all --reason TEXT'; --detail TEXT names a machine's counterexample");
  }
  if (accepts && arguments.reason.empty()) {
    refuse_usage("a waiver needs a reason", "give one with --reason");
  }
  if (!accepts && !(arguments.reason.empty() && arguments.detail.empty())) {
    refuse_usage("--prune alone accepts nothing, and takes no --reason or --detail",
                 "name a rule and its records, or add --all");
  }
}

}  // namespace

ExitCode accept(const Arguments& arguments, Console& console) {
  check_usage(arguments);
  Job job = job_for(arguments, Needs::data, console);
  job.do_without_state();
  if (!arguments.operands.empty() && !arguments.prunes) {
    job.project.only = {arguments.operands.front()};
    job.project.tags.clear();
  }
  const std::string file = ir::printable(job.project.waivers);

  // What is about to be mended needs no warning.
  job.options.on_warning = [&](const Diagnostic& warning) {
    if (warning.path != job.project.waivers) {
      console.print(warning);
    }
  };
  Checker checker(job.project, job.options);
  std::string said;
  if (const std::vector<std::string>& operands = arguments.operands;
      arguments.accepts_all || !operands.empty()) {
    Checker::Acceptance acceptance{
        arguments.reason, operands.empty() ? "" : operands.front(), {}, arguments.detail};
    acceptance.records.assign(operands.begin() + (operands.empty() ? 0 : 1), operands.end());

    // Waiving a rule's findings may unblock others, whose findings nobody has seen yet; those stay
    // open.
    warn_of_gaps(checker.check().summary(), job.project, console);
    said += fmt::format("Accepted {} in {}.\n", ir::counted(checker.accept(acceptance), "finding"),
                        file);
  }
  if (arguments.prunes) {
    checker.update();
    said += fmt::format("Removed {} from {}.\n",
                        ir::counted(checker.prune_waivers(), "unused waiver"), file);
  }

  console.end_progress();
  Output output("");
  output.write(said);
  output.commit();
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
