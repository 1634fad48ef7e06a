// Tells the user's callbacks how the work is going, one call at a time, from any thread, and tells
// the work whether the user still wants it. An exception from a callback ends the work.
#pragma once

#include <mutex>
#include <set>
#include <stop_token>
#include <utility>

#include "engine/check/setup.h"
#include "engine/crosscheck.h"

namespace crosscheck::engine {

class Observer {
 public:
  /// The options must outlive it.
  Observer(const Options& options, std::stop_token stop)
      : options_(options), stop_(std::move(stop)) {}

  const std::stop_token& stop() const { return stop_; }

  void files_read(std::size_t done, std::size_t total);

  void start_checking(std::size_t rules);
  void rule_done();

  /// As those of scheduler::SweepMonitor. `rule` is a function of the setup's program.
  void start_sweep(const Setup& setup, const ir::Function& rule, double tuples);
  void advance_sweep(double tuples);

 private:
  void report() const;

  const Options& options_;
  std::stop_token stop_;
  std::mutex mutex_;
  Progress progress_;
  std::set<const ir::Function*> announced_;
};

}  // namespace crosscheck::engine
