// `run` and `merge`, which end in the same reports.
#include <algorithm>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <utility>

#include <fmt/core.h>

#include "tools/cli/commands/commands.h"
#include "tools/cli/git/since.h"
#include "tools/cli/job/checking.h"
#include "tools/cli/job/job.h"
#include "tools/cli/job/origin.h"
#include "tools/report/stats.h"

namespace crosscheck::tools {
namespace {

/// The file of --stats, if one is asked for. It is opened at once, so that a bad path fails early.
class StatsFile {
 public:
  explicit StatsFile(const std::string& path) {
    if (!path.empty()) {
      output_.emplace(path);
    }
  }

  void write(const Summary& summary, std::chrono::duration<double> writing) {
    if (output_) {
      output_->write(format_stats(summary, writing.count()));
      output_->commit();
    }
  }

 private:
  std::optional<Output> output_;
};

/// For a run that has no state, and is compared with no other.
Options::Use use_for(const std::vector<Destination>& destinations) {
  const bool shows_records = std::ranges::any_of(destinations, [](const Destination& each) {
    return formats().at(each.format).shows_records;
  });
  return shows_records ? Options::Use::one_report : Options::Use::findings_only;
}

/// `check` brings the checker's report up to date.
ExitCode check_and_report(const Arguments& arguments, const Job& job, Console& console,
                          const std::function<Diff(Checker&)>& check) {
  const bool prints_diff = arguments.prints_diff || !arguments.since.empty();
  const bool has_state = !job.project.state.empty();
  if (arguments.prints_diff && arguments.since.empty() && !has_state) {
    refuse_usage("--diff has nothing to compare with",
                 "add --state DIR for the last run, or --since REF for a git revision");
  }
  Destinations destinations(job.destinations, Output::Mode::whole);
  StatsFile stats(arguments.stats);

  Options options = job.options;
  options.use = has_state || prints_diff ? Options::Use::updates : use_for(job.destinations);
  Checker checker(job.project, std::move(options));
  const Diff diff = check(checker);
  const Summary& summary = checker.report().summary();
  console.end_progress();
  warn_of_gaps(summary, job.project, console);

  // The state advances only past a run whose reports are safe.
  const auto start = std::chrono::steady_clock::now();
  destinations.write({checker.report(), prints_diff ? &diff : nullptr, job.shown}, has_state);
  stats.write(summary, std::chrono::steady_clock::now() - start);
  if (has_state) {
    checker.save();
  }
  return exit_code(summary, prints_diff ? diff.added->summary() : summary, job.fail_on);
}

Shard parse_shard(std::string_view text) {
  Shard shard{0, 0};
  const char* slash = std::from_chars(text.begin(), text.end(), shard.index).ptr;
  if (slash == text.end() || *slash != '/' ||
      std::from_chars(slash + 1, text.end(), shard.count).ptr != text.end() || shard.index == 0 ||
      shard.index > shard.count || shard.count > Shard::max_count) {
    refuse_usage(fmt::format("--shard does not take '{}'", text),
                 fmt::format("write I/N, with I from 1 to N, and N at most {}", Shard::max_count));
  }
  return shard;
}

ExitCode run_shard(const Arguments& arguments, Console& console) {
  Shard shard = parse_shard(arguments.shard);
  if ((arguments.format != "text" && arguments.format != "jsonl") || !arguments.reports.empty()) {
    refuse_usage("a shard writes just the JSON Lines that 'merge' takes",
                 "give --format and --report to 'crosscheck merge'");
  }
  if (!arguments.state.empty() || arguments.prints_diff || !arguments.since.empty()) {
    refuse_usage("--shard goes with none of --state, --diff and --since",
                 "give --state and --diff to 'crosscheck merge'");
  }

  Job job = job_for(arguments, Needs::data, console);
  shard.origin = origin_of(arguments, job.project);
  job.options.use = Options::Use::findings_only;
  job.do_without_state();
  Output output(arguments.output);
  StatsFile stats(arguments.stats);
  Checker checker(job.project, job.options);
  std::optional<std::chrono::steady_clock::time_point> start;
  checker.check_shard(shard, [&](std::string_view text) {
    if (!start) {
      console.end_progress();
      start = std::chrono::steady_clock::now();
    }
    output.write(text);
  });
  output.commit(true);

  Summary summary = checker.report().summary();
  summary.unused_waivers = 0;  // a shard cannot tell
  warn_of_gaps(summary, job.project, console);
  stats.write(summary, std::chrono::steady_clock::now() - start.value());
  return exit_code(summary, summary, job.fail_on);
}

}  // namespace

ExitCode run(const Arguments& arguments, Console& console) {
  if (!arguments.shard.empty()) {
    return run_shard(arguments, console);
  }

  Job job = job_for(arguments, Needs::data, console);
  if (arguments.since.empty()) {
    return check_and_report(arguments, job, console,
                            [](Checker& checker) { return checker.update(); });
  }
  if (!arguments.state.empty()) {
    refuse_usage("--since goes with neither --state nor watch", "leave one of them out");
  }
  job.do_without_state();
  return check_and_report(arguments, job, console, [&](Checker& checker) {
    return check_since(arguments.since, job.project, job.options, checker);
  });
}

ExitCode merge_shards(const Arguments& arguments, Console& console) {
  if (!arguments.since.empty()) {
    refuse_usage("--since does not go with merge", "keep a state with --state, and add --diff");
  }
  const ShardFiles shards(arguments.operands);
  std::vector<std::string> paths;
  for (const std::string& path : arguments.operands) {
    paths.push_back(std::filesystem::absolute(path));
  }

  Arguments as_run = arguments;
  return_to_origin(shards.origin(), as_run);
  Job job = job_for(as_run, Needs::data, console);
  job.project.not_data.insert(job.project.not_data.end(), paths.begin(), paths.end());
  for (const Destination& destination : job.destinations) {
    refuse_to_overwrite(paths, destination.path);
  }
  refuse_to_overwrite(paths, as_run.stats);
  return check_and_report(as_run, job, console,
                          [&](Checker& checker) { return checker.merge(shards); });
}

}  // namespace crosscheck::tools
