#include "tools/cli/checking.h"
#include "tools/report/read_jsonl.h"

namespace crosscheck::tools {

ExitCode diff(const Arguments& arguments, Console& /*console*/) {
  const std::unique_ptr<const Report> before = read_jsonl(arguments.reports.at(0));
  const std::unique_ptr<const Report> after = read_jsonl(arguments.reports.at(1));
  const Diff changes = diff_between(*before, *after);

  Output output(arguments.output);
  formats().at(arguments.format)(output, arguments.writing)->diff(changes, after->summary());
  output.commit();
  return exit_code(changes.added->summary(), changes.added->summary(), arguments.fail_on);
}

}  // namespace crosscheck::tools
