// A number of threads to run on, which may be more than there are cores.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

namespace crosscheck::scheduler {

class Threads {
 public:
  /// 0 stands for all the cores that the process may use, within its CPU quota.
  explicit Threads(std::size_t count);
  ~Threads();

  std::size_t count() const;

  /// All parallel work that `job` starts stays on these threads, of which the caller is one.
  void run(const std::function<void()>& job);

 private:
  struct Arena;
  std::unique_ptr<Arena> arena_;
};

}  // namespace crosscheck::scheduler
