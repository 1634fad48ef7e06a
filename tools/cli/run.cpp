#include <chrono>
#include <optional>

#include "tools/cli/checking.h"
#include "tools/git/since.h"
#include "tools/report/stats.h"

namespace crosscheck::tools {

ExitCode run(const Arguments& arguments, Console& console) {
  const Project project = project_to_check(arguments);
  Output output(arguments.output);
  std::optional<Output> stats;
  if (!arguments.stats.empty()) {
    stats.emplace(arguments.stats);
  }

  const Options options = options_for_console(arguments, console);
  Checker checker(project, options);
  const Diff diff = arguments.since.empty()
                        ? checker.update()
                        : check_since(arguments.since, project, options, checker);
  const Summary& summary = checker.report().summary();
  console.end_progress();
  warn_of_gaps(summary, console);

  const auto start = std::chrono::steady_clock::now();
  const bool prints_diff = arguments.prints_diff || !arguments.since.empty();
  const std::unique_ptr<Writer> writer = formats().at(arguments.format)(output, arguments.writing);
  if (prints_diff) {
    writer->diff(diff, summary);
  } else {
    writer->report(checker.report());
  }

  // The state advances only past a run whose report is safe.
  const bool has_state = !project.state.empty();
  output.commit(has_state);
  if (stats) {
    const std::chrono::duration<double> writing = std::chrono::steady_clock::now() - start;
    stats->write(format_stats(summary, writing.count()));
    stats->commit();
  }
  if (has_state) {
    checker.save();
  }
  return exit_code(summary, prints_diff ? diff.added->summary() : summary, arguments.fail_on);
}

}  // namespace crosscheck::tools
