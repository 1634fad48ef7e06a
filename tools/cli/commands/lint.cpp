#include <fmt/core.h>

#include "ir/base/wording.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {

ExitCode lint(const Arguments& arguments, Console& console) {
  const Job job = job_for(arguments, Needs::definitions, console);
  const Definitions definitions(job.project);

  Output output(arguments.output);
  if (arguments.prints_ir) {
    output.write(definitions.print_ir() + (arguments.prints_plans ? "\n" : ""));
  }
  if (arguments.prints_plans) {
    output.write(definitions.print_plans(job.options.max_length));
  }
  if (!arguments.prints_ir && !arguments.prints_plans && arguments.format == "text") {
    output.write(fmt::format("No errors in {} and {}.\n",
                             ir::counted(definitions.type_count(), "type"),
                             ir::counted(definitions.rule_count(), "rule")));
  }
  output.commit();
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
