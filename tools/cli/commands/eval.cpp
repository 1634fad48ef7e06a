#include "engine/matcher.h"
#include "ir/source/source.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {

ExitCode eval(const Arguments& arguments, Console& /*console*/) {
  if (!arguments.written) {
    refuse_usage("nothing to evaluate", "give an expression, in quotes for the shell");
  }
  const Value variables =
      arguments.variables.empty() ? Value::object({}) : Value::read(arguments.variables);
  if (variables.kind() != Value::Kind::object) {
    throw InputError(ir::error_in(arguments.variables, "the variables must be a JSON object",
                                  R"(write them as {"name": value, ...})"));
  }

  Output output({});
  output.write(evaluate(*arguments.written, variables).json() + '\n');
  output.commit();
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
