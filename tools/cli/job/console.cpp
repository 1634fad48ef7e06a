#include "tools/cli/job/console.h"

#include <algorithm>
#include <condition_variable>
#include <cstdio>
#include <string>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "ir/base/wording.h"
#include "tools/report/common/output.h"

namespace crosscheck::tools {
namespace {

using Clock = std::chrono::steady_clock;

std::string duration_text(std::chrono::duration<double> time) {
  const double seconds = time.count();
  if (seconds < 100) {
    return fmt::format("{:.0f} s", seconds);
  }
  return seconds < 6000 ? fmt::format("{:.0f} min", seconds / 60)
                        : fmt::format("{:.1f} h", seconds / 3600);
}

/// There is nowhere left to report a failure.
void say(const std::string& text) {
  static_cast<void>(std::fwrite(text.data(), 1, text.size(), stderr));
}

}  // namespace

Console::Console()
    : is_terminal_(is_smart_terminal(STDERR_FILENO)), has_colour_(takes_colour(STDERR_FILENO)) {}

void Console::print(const Diagnostic& diagnostic) {
  const std::scoped_lock lock(mutex_);
  erase_line();
  say(render(diagnostic, has_colour_));
}

void Console::show_progress(const Progress& progress) {
  const std::scoped_lock lock(mutex_);
  sweep_start_ = progress_.tuples_to_sweep == 0 ? Clock::now() : sweep_start_;
  progress_ = progress;
  if (is_terminal_ && !painter_.joinable()) {
    painter_ = std::jthread([this](const std::stop_token& stop) { redraw_until_stopped(stop); });
  }
}

void Console::end_progress() {
  std::unique_lock lock(mutex_);
  std::jthread stopping = std::move(painter_);
  lock.unlock();
  stopping = {};

  lock.lock();
  erase_line();
}

void Console::redraw_until_stopped(const std::stop_token& stop) {
  using namespace std::chrono_literals;
  const auto start = std::chrono::steady_clock::now();

  std::condition_variable_any pause;
  std::unique_lock lock(mutex_);
  while (!pause.wait_for(lock, stop, 200ms, [&] { return stop.stop_requested(); })) {
    const bool is_loading = progress_.phase == Progress::Phase::loading;
    say(fmt::format("\r{}: {} of {}, {}{}\x1b[K", is_loading ? "Loading" : "Checking",
                    ir::with_commas(progress_.done),
                    ir::counted(progress_.total, is_loading ? "file" : "rule"),
                    duration_text(Clock::now() - start), describe_sweep()));
    has_line_ = true;
  }
}

std::string Console::describe_sweep() const {
  const double share = progress_.tuples_swept / std::max(progress_.tuples_to_sweep, 1.0);
  if (share <= 0 || share >= 1) {
    return "";
  }
  return fmt::format("; {:.0f}% swept, about {} left", 100 * share,
                     duration_text((Clock::now() - sweep_start_) * (1 / share - 1)));
}

void Console::erase_line() {
  if (std::exchange(has_line_, false)) {
    say("\r\x1b[K");
  }
}

}  // namespace crosscheck::tools
