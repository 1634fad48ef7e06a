#include <iterator>

#include <fmt/format.h>

#include "engine/matcher.h"
#include "ir/base/json.h"
#include "ir/source/source.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/job.h"

namespace crosscheck::tools {

ExitCode match(const Arguments& arguments, Console& console) {
  if (arguments.operands.size() != 2) {
    refuse_usage("match takes two files", "give the rules, and then the facts or '-'");
  }
  Matcher matcher({arguments.skips_bad_rules, arguments.threads.value_or(0), arguments.naive});
  matcher.add_file(arguments.operands[0]);
  for (const Diagnostic& reason : matcher.skipped()) {
    console.print(ir::as_warning(reason));
  }

  Output output({});
  std::string lines;
  const auto add_line = [&](std::size_t line, const Matcher::Matches& rules) {
    fmt::format_to(std::back_inserter(lines), R"({{"fact":{},"matched":[)", line);
    for (const Matcher::Rule* rule : rules) {
      lines += rule == rules.front() ? "" : ",";
      ir::append_json_string(lines, rule->name);
    }
    lines += "]}\n";
  };
  matcher.match_file(arguments.operands[1], add_line, [&] {
    output.write(lines);
    lines.clear();
  });
  output.commit();
  return ExitCode::passed;
}

}  // namespace crosscheck::tools
