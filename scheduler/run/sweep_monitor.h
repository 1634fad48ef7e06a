// Is told of the sweeps that take long enough for someone to wonder. Any threads may call it.
#pragma once

#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

class SweepMonitor {
 public:
  static constexpr double least_tuples = 1e8;

  virtual ~SweepMonitor() = default;

  /// Before the first tuple. The number is an estimate if earlier steps prune.
  virtual void start(const Query& query, double tuples) = 0;

  /// So many more are behind it. When a sweep ends, they add up to its number.
  virtual void advance(double tuples) = 0;
};

}  // namespace crosscheck::scheduler
