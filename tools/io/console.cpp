#include "tools/io/console.h"

#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <string>
#include <utility>

#include <fmt/core.h>
#include <unistd.h>

#include "ir/text/wording.h"
#include "tools/io/output.h"

namespace crosscheck::tools {
namespace {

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
    say(fmt::format("\r{}: {} of {}, {} s\x1b[K", is_loading ? "Loading" : "Checking",
                    ir::with_commas(progress_.done),
                    ir::counted(progress_.total, is_loading ? "file" : "rule"),
                    (std::chrono::steady_clock::now() - start) / 1s));
    has_line_ = true;
  }
}

void Console::erase_line() {
  if (std::exchange(has_line_, false)) {
    say("\r\x1b[K");
  }
}

}  // namespace crosscheck::tools
