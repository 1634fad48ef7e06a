#pragma once

#include <chrono>
#include <utility>

namespace crosscheck::engine {

class Stopwatch {
 public:
  /// The seconds since it was made or last asked.
  double lap() {
    const Clock::time_point now = Clock::now();
    return std::chrono::duration<double>(now - std::exchange(start_, now)).count();
  }

 private:
  using Clock = std::chrono::steady_clock;

  Clock::time_point start_ = Clock::now();
};

}  // namespace crosscheck::engine
