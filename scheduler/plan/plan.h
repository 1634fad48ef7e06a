// How a query's tuples are enumerated: one variable at a time, dropping what is false on the way.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "scheduler/keys/key.h"
#include "scheduler/plan/edges.h"
#include "scheduler/plan/hoist.h"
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

  /// Of a sweep: its conditions, made ready for one; and about how many tuples reach it.
  std::optional<Hoisted> hoisted{};
  double tuples = 0;
};

struct Plan {
  const Query* query = nullptr;
  std::vector<Step> steps;  ///< None if the query never holds.

  /// The steps decide nothing: each tuple goes to the rule as written.
  bool is_naive = false;
};

}  // namespace crosscheck::scheduler
