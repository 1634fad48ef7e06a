// Tells the user's callbacks how the work is going, one call at a time, from any thread, and tells
// the work whether the user still wants it. An exception from a callback ends the work.
#pragma once

#include <mutex>
#include <set>
#include <stop_token>
#include <utility>

#include "engine/check/setup.h"
#include "engine/crosscheck.h"
#include "scheduler/run/sweep_monitor.h"

namespace crosscheck::engine {

class Observer final : public scheduler::SweepMonitor {
 public:
  /// The options must outlive it.
  Observer(const Options& options, std::stop_token stop)
      : options_(options), stop_(std::move(stop)) {}

  const std::stop_token& stop() const { return stop_; }

  void files_read(std::size_t done, std::size_t total);

  /// The setup must last until the next call.
  void start_checking(const Setup& setup);
  void rule_done();

  void start(const scheduler::Query& query, double tuples) override;
  void advance(double tuples) override;

 private:
  void report() const;

  const Options& options_;
  std::stop_token stop_;
  std::mutex mutex_;
  Progress progress_;
  const Setup* setup_ = nullptr;
  std::set<const ir::Function*> announced_;
};

}  // namespace crosscheck::engine
