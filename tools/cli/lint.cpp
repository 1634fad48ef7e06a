#include <fmt/core.h>

#include "ir/text/wording.h"
#include "tools/cli/commands.h"

namespace crosscheck::tools {

ExitCode lint(const Arguments& arguments, Console& /*console*/) {
  const Definitions definitions(arguments.project.definitions);

  Output output(arguments.output);
  if (arguments.prints_ir) {
    output.write(definitions.print_ir() + (arguments.prints_plans ? "\n" : ""));
  }
  if (arguments.prints_plans) {
    output.write(definitions.print_plans(arguments.options.max_length));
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
