#include "tools/cli/checking.h"
#include "tools/cli/job.h"
#include "tools/report/jsonl/read_jsonl.h"

namespace crosscheck::tools {

ExitCode diff(const Arguments& arguments, Console& console) {
  if (arguments.operands.size() != 2) {
    refuse_usage("diff takes two reports", "write 'crosscheck diff OLD NEW'");
  }
  const Job job = job_for(arguments, Needs::nothing, console);
  const std::unique_ptr<const Report> before = read_jsonl(arguments.operands[0]);
  const std::unique_ptr<const Report> after = read_jsonl(arguments.operands[1]);
  const Diff changes = diff_between(*before, *after);

  Destinations(job.destinations, Output::Mode::whole).write({*after, &changes, job.shown});
  return exit_code(changes.added->summary(), changes.added->summary(), job.fail_on);
}

}  // namespace crosscheck::tools
