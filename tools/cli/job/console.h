// Standard error: diagnostics, and on a terminal a line of progress below them.
#pragma once

#include <chrono>
#include <mutex>
#include <string>
#include <thread>

#include "engine/crosscheck.h"

namespace crosscheck::tools {

/// Any thread may call it.
class Console {
 public:
  Console();
  ~Console() { end_progress(); }

  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;

  void print(const Diagnostic& diagnostic);

  /// Shows up only once the work has taken a moment.
  void show_progress(const Progress& progress);
  void end_progress();

 private:
  void redraw_until_stopped(const std::stop_token& stop);
  std::string describe_sweep() const;
  void erase_line();

  bool is_terminal_;
  bool has_colour_;

  std::mutex mutex_;
  Progress progress_;
  std::chrono::steady_clock::time_point sweep_start_;
  bool has_line_ = false;
  std::jthread painter_;
};

}  // namespace crosscheck::tools
