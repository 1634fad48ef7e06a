// Where a plan's tuples go. Any threads may call it at once, and in any order.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include "scheduler/run/tuples.h"

namespace crosscheck::scheduler {

/// The last tuple that is still wanted, in the order of findings. If it is empty, none is.
using Cutoff = std::shared_ptr<const std::vector<RecordId>>;

class Sink {
 public:
  virtual ~Sink() = default;

  /// Whole tuples, each once, for which no condition is false. Some past the cutoff may still come.
  virtual void accept(const Tuples& tuples) = 0;

  /// Null while all tuples are wanted.
  Cutoff cutoff() const {
    if (!has_cutoff_.load(std::memory_order_acquire)) {
      return nullptr;
    }
    const std::scoped_lock lock(cutoff_mutex_);
    return cutoff_;
  }

  /// Counts tuples that reached what the plan left of the rule.
  void count_evaluated(std::uint64_t tuples) {
    evaluated_.fetch_add(tuples, std::memory_order_relaxed);
  }
  std::uint64_t evaluated() const { return evaluated_.load(std::memory_order_relaxed); }

 protected:
  void cut_off_after(std::vector<RecordId> last) {
    const std::scoped_lock lock(cutoff_mutex_);
    cutoff_ = std::make_shared<const std::vector<RecordId>>(std::move(last));
    has_cutoff_.store(true, std::memory_order_release);
  }

 private:
  std::atomic<std::uint64_t> evaluated_ = 0;
  std::atomic<bool> has_cutoff_ = false;
  mutable std::mutex cutoff_mutex_;
  Cutoff cutoff_;
};

}  // namespace crosscheck::scheduler
