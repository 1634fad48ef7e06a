#include <algorithm>
#include <chrono>
#include <memory>
#include <mutex>
#include <utility>

#include "ir/source/source.h"
#include "tools/cli/commands/commands.h"
#include "tools/cli/job/checking.h"
#include "tools/cli/job/job.h"
#include "tools/cli/watch/inotify.h"
#include "tools/cli/watch/interrupt.h"
#include "tools/report/stats.h"

namespace crosscheck::tools {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// A state folder is left alone.
Job job_to_watch(const Arguments& arguments, Console& console) {
  Job job = job_for(arguments, Needs::data, console);
  job.do_without_state();
  return job;
}

class Watch {
 public:
  Watch(const Arguments& arguments, Console& console)
      : arguments_(arguments),
        console_(console),
        writing_(exit_on_interrupt([&console] { console.end_progress(); })),
        project_text_(read_project_text(job_to_watch(arguments, console).project)),
        job_(job_to_watch(arguments, console)),
        destinations_(job_.destinations, Output::Mode::stream),
        checker_(job_.project, job_.options) {}

  [[noreturn]] void run() {
    start_watching();
    for (Touched touched;;) {
      check(touched);
      touched.reset();
      or_else_poll([&] { touched = watcher_->wait(); });
    }
  }

 private:
  static std::string read_project_text(const Project& project) {
    return project.file.empty() ? "" : ir::read_source(ir::disk(), project.file).text;
  }

  void start_watching() {
    if (arguments_.polls) {
      watcher_ = new_poller();
    } else {
      or_else_poll([&] { watcher_ = std::make_unique<InotifyWatcher>(job_.project); });
    }
  }

  /// Where reports go, and the number of threads, stay as they were at the start.
  void follow_project_file() {
    if (std::string text = read_project_text(job_.project); text != project_text_) {
      job_ = job_to_watch(arguments_, console_);
      project_text_ = std::move(text);
      checker_.set_project(job_.project);
      checker_.set_limits(job_.options);
      start_watching();
    }
  }

  std::unique_ptr<Watcher> new_poller() const {
    return std::make_unique<Poller>(
        std::chrono::milliseconds(arguments_.poll_milliseconds.value_or(250)));
  }

  void or_else_poll(const std::function<void()>& use_watcher) {
    try {
      use_watcher();
    } catch (const InputError& error) {
      Diagnostic warning = ir::as_warning(error.diagnostics().front());
      warning.message += "; polling instead";
      console_.print(warning);
      watcher_ = new_poller();
    }
  }

  void check(const Touched& touched) {
    const Clock::time_point start = Clock::now();
    Diff diff;
    try {
      follow_project_file();
      diff = touched ? checker_.update(*touched) : checker_.update();
      checker_.prepare();
    } catch (const InputError& error) {
      show_failure(error, touched.has_value());
      return;
    }

    const std::scoped_lock lock(writing_);
    console_.end_progress();
    if (!diff.is_idle || !last_error_.empty() || names_setup_file(touched)) {
      show_pass({{checker_.report(), &diff, job_.shown},
                 seconds_since(start),
                 std::exchange(is_first_, false)});
    }
    last_error_.clear();
  }

  bool names_setup_file(const Touched& touched) const {
    return touched &&
           std::ranges::find_first_of(*touched, setup_files(job_.project)) != touched->end();
  }

  void show_pass(const Pass& pass) {
    warn_of_gaps(pass.results.report.summary(), job_.project, console_);
    if (!arguments_.stats.empty()) {
      Output stats(arguments_.stats);
      stats.write(format_stats(pass.results.report.summary(), 0));
      stats.commit();
    }
    destinations_.write_pass(pass);
  }

  /// Polling meets the same error again and again, and shows it once.
  void show_failure(const InputError& error, bool follows_save) {
    const std::scoped_lock lock(writing_);
    console_.end_progress();
    if (std::exchange(last_error_, error.what()) != error.what() || follows_save) {
      for (const Diagnostic& diagnostic : error.diagnostics()) {
        console_.print(diagnostic);
      }
      destinations_.write_failed_pass(error);
    }
  }

  const Arguments& arguments_;
  Console& console_;
  std::timed_mutex& writing_;
  std::string project_text_;
  Job job_;
  Destinations destinations_;
  Checker checker_;
  std::unique_ptr<Watcher> watcher_;

  bool is_first_ = true;
  std::string last_error_;
};

}  // namespace

ExitCode watch(const Arguments& arguments, Console& console) {
  if (!arguments.since.empty()) {
    refuse_usage("--since goes with neither --state nor watch", "leave one of them out");
  }
  if (!arguments.state.empty()) {
    console.print(ir::as_warning(ir::error_in(
        arguments.state, "watch keeps its state in memory, and leaves this folder alone")));
  }
  Watch(arguments, console).run();
}

}  // namespace crosscheck::tools
