// How a query's tuples are enumerated: one variable at a time, dropping what is false on the way.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "scheduler/keys/key.h"
#include "scheduler/plan/edges.h"
#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

/// With neither keys nor an edge to walk, the step sweeps its whole source.
struct Step {
  std::uint32_t variable = 0;
  std::optional<KeyPair> keys{};
  std::optional<EdgeUse> walk{};

  /// What else a longer tuple must meet.
  std::vector<EdgeUse> edges{};
  Conditions conditions{};
};

struct Plan {
  const Query* query = nullptr;
  std::vector<Step> steps;  ///< None if the query never holds.

  /// The steps decide nothing: each tuple goes to the rule as written.
  bool is_naive = false;
};

}  // namespace crosscheck::scheduler
