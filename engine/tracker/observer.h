// Tells the user's callbacks how the work is going, one call at a time, from any thread.
#pragma once

#include <mutex>
#include <set>

#include "engine/crosscheck.h"
#include "ir/program.h"
#include "scheduler/run/sweep_monitor.h"

namespace crosscheck::engine {

class Observer final : public scheduler::SweepMonitor {
 public:
  /// The options must outlive it.
  explicit Observer(const Options& options) : options_(options) {}

  void files_read(std::size_t done, std::size_t total);

  /// The program must last until the next call.
  void start_checking(const ir::Program& program);
  void rule_done();

  void start(const scheduler::Query& query, double tuples) override;
  void advance(double tuples) override;

 private:
  void report() const;

  const Options& options_;
  std::mutex mutex_;
  Progress progress_;
  const ir::Program* program_ = nullptr;
  std::set<const ir::Function*> announced_;
};

}  // namespace crosscheck::engine
