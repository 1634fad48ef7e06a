#include <chrono>
#include <utility>

#include "tools/cli/checking.h"
#include "tools/cli/job.h"
#include "tools/git/since.h"
#include "tools/report/stats.h"

namespace crosscheck::tools {

ExitCode run(const Arguments& arguments, Console& console) {
  Job job = job_for(arguments, Needs::data, console);
  Project& project = job.project;
  if (!arguments.since.empty() && !arguments.project.state.empty()) {
    refuse_usage("--since goes with neither --state nor watch", "leave one of them out");
  }
  if (!arguments.since.empty()) {
    project.not_data.push_back(std::exchange(project.state, {}));
  } else if (arguments.prints_diff && project.state.empty()) {
    refuse_usage("--diff has nothing to compare with",
                 "add --state DIR for the last run, or --since REF for a git revision");
  }

  Destinations destinations(job.destinations, Output::Mode::whole);
  std::optional<Output> stats;
  if (!arguments.stats.empty()) {
    stats.emplace(arguments.stats);
  }

  Checker checker(project, job.options);
  const Diff diff = arguments.since.empty()
                        ? checker.update()
                        : check_since(arguments.since, project, job.options, checker);
  const Summary& summary = checker.report().summary();
  console.end_progress();
  warn_of_gaps(summary, project, console);

  // The state advances only past a run whose reports are safe.
  const auto start = std::chrono::steady_clock::now();
  const bool prints_diff = arguments.prints_diff || !arguments.since.empty();
  const bool has_state = !project.state.empty();
  destinations.write({checker.report(), prints_diff ? &diff : nullptr, job.shown}, has_state);
  if (stats) {
    const std::chrono::duration<double> writing = std::chrono::steady_clock::now() - start;
    stats->write(format_stats(summary, writing.count()));
    stats->commit();
  }
  if (has_state) {
    checker.save();
  }
  return exit_code(summary, prints_diff ? diff.added->summary() : summary, job.fail_on);
}

}  // namespace crosscheck::tools
