#include <algorithm>
#include <chrono>
#include <memory>
#include <mutex>
#include <utility>

#include "ir/text/source.h"
#include "tools/cli/checking.h"
#include "tools/report/stats.h"
#include "tools/watch/inotify.h"
#include "tools/watch/interrupt.h"

namespace crosscheck::tools {
namespace {

using Clock = std::chrono::steady_clock;

double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

class Watch {
 public:
  Watch(const Arguments& arguments, Console& console, Project project)
      : arguments_(arguments),
        console_(console),
        writing_(exit_on_interrupt([&console] { console.end_progress(); })),
        project_(std::move(project)),
        output_(arguments.output, Output::Mode::stream),
        writer_(formats().at(arguments.format)(output_, arguments.writing)),
        checker_(project_, options_for_console(arguments, console)) {}

  [[noreturn]] void run() {
    if (arguments_.polls) {
      watcher_ = new_poller();
    } else {
      or_else_poll([&] { watcher_ = std::make_unique<InotifyWatcher>(project_); });
    }

    for (Touched touched;;) {
      check(touched);
      touched.reset();
      or_else_poll([&] { touched = watcher_->wait(); });
    }
  }

 private:
  std::unique_ptr<Watcher> new_poller() const {
    return std::make_unique<Poller>(std::chrono::milliseconds(arguments_.poll_milliseconds));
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
      diff = touched ? checker_.update(*touched) : checker_.update();
      checker_.prepare();
    } catch (const InputError& error) {
      show_failure(error, touched.has_value());
      return;
    }

    const std::scoped_lock lock(writing_);
    console_.end_progress();
    if (!diff.is_idle || !last_error_.empty() || names_setup_file(touched)) {
      show_pass({diff, checker_.report(), seconds_since(start), std::exchange(is_first_, false)});
    }
    last_error_.clear();
  }

  bool names_setup_file(const Touched& touched) const {
    return touched && std::ranges::find_first_of(*touched, setup_files(project_)) != touched->end();
  }

  void show_pass(const Pass& pass) {
    warn_of_gaps(pass.report.summary(), console_);
    if (!arguments_.stats.empty()) {
      Output stats(arguments_.stats);
      stats.write(format_stats(pass.report.summary(), 0));
      stats.commit();
    }
    writer_->pass(pass);
  }

  /// Polling meets the same error again and again, and shows it once.
  void show_failure(const InputError& error, bool follows_save) {
    const std::scoped_lock lock(writing_);
    console_.end_progress();
    if (std::exchange(last_error_, error.what()) != error.what() || follows_save) {
      for (const Diagnostic& diagnostic : error.diagnostics()) {
        console_.print(diagnostic);
      }
      writer_->failed_pass(error);
    }
  }

  const Arguments& arguments_;
  Console& console_;
  std::timed_mutex& writing_;
  Project project_;
  Output output_;
  std::unique_ptr<Writer> writer_;
  Checker checker_;
  std::unique_ptr<Watcher> watcher_;

  bool is_first_ = true;
  std::string last_error_;
};

}  // namespace

ExitCode watch(const Arguments& arguments, Console& console) {
  Project project = project_to_check(arguments);
  if (!project.state.empty()) {
    console.print(ir::as_warning(ir::error_in(
        project.state, "watch keeps its state in memory, and leaves this folder alone")));
    project.not_data.push_back(std::exchange(project.state, {}));
  }
  Watch(arguments, console, std::move(project)).run();
}

}  // namespace crosscheck::tools
