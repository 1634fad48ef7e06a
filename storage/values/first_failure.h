// Carries an exception out of a parallel loop whose tasks run parallel loops of their own.
//
// When a task throws, oneTBB cancels the loops inside the other tasks. Those loops then return as
// if they had finished, and the code after them goes on with half of its data. So the tasks of such
// a loop do not throw: each runs its work through `attempt`, and the caller rethrows afterwards.
#pragma once

#include <atomic>
#include <exception>

namespace crosscheck::storage {

class FirstFailure {
 public:
  /// Skips the work if some earlier work has failed. Any threads may call this at once.
  template <class Work>
  void attempt(Work work) noexcept {
    try {
      if (!has_failed_.load(std::memory_order_relaxed)) {
        work();
      }
    } catch (...) {
      if (!has_failed_.exchange(true)) {
        failure_ = std::current_exception();
      }
    }
  }

  /// Requires: all attempts have ended.
  void rethrow() const {
    if (failure_) {
      std::rethrow_exception(failure_);
    }
  }

 private:
  std::atomic<bool> has_failed_ = false;
  std::exception_ptr failure_;
};

}  // namespace crosscheck::storage
