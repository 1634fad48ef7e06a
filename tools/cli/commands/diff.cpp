#include "engine/diff.h"

#include "tools/cli/commands/commands.h"
#include "tools/cli/job/checking.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {

ExitCode diff(const Arguments& arguments, Console& console) {
  if (arguments.operands.size() != 2) {
    refuse_usage("diff takes two reports", "write 'crosscheck diff OLD NEW'");
  }
  const Job job = job_for(arguments, Needs::nothing, console);
  const std::unique_ptr<const Report> before = read_findings(arguments.operands[0]);
  const std::unique_ptr<const Report> after = read_findings(arguments.operands[1]);
  const Diff changes = diff_between(*before, *after);

  warn_if_checked_in_part(changes.added->summary(), console);
  Destinations(job.destinations, Output::Mode::whole).write({*after, &changes, job.shown});
  return exit_code(changes.added->summary(), changes.added->summary(), job.fail_on);
}

}  // namespace crosscheck::tools
