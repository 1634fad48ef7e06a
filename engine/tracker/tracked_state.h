// All that a tracker knows after a check. A copy is cheap, as its large parts are shared.
#pragma once

#include <cstddef>
#include <memory>

#include "engine/check/machines/globals.h"
#include "engine/check/result.h"

namespace crosscheck::engine {

struct TrackedState {
  /// The sizes by which the tracker tells how much of its memory is out of use.
  struct Growth {
    std::size_t cells_loaded = 0;
    std::size_t pool_bytes_of_first_check = 0;
    std::size_t rows_replaced = 0;
  };

  std::shared_ptr<storage::Corpus> corpus{};
  std::shared_ptr<const CheckResult> result{};
  std::shared_ptr<const DependencyGraph> graph{};  ///< Null in a state that was read from disk.

  /// The runner has the indexes. While there is none, they are in the cache.
  std::shared_ptr<RuleRunner> runner{};
  PlanCache cache{};

  TypeVersions versions{};
  GlobalMemo globals{};
  Growth growth{};

  PlanCache plans() const { return runner ? runner->cache() : cache; }
};

}  // namespace crosscheck::engine
