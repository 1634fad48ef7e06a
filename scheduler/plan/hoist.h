// Takes out of a sweep's conditions all that depends on one side alone, to be computed once for
// each tuple or record instead of once for each pair.
//
//   (a.low * b.high + a.high) % 7 == b.owner.level
//   (p0 * p1 + p2) % 7 == p3        with p0, p2 of the tuple so far, and p1, p3 of the new record
#pragma once

#include <cstdint>
#include <optional>

#include "scheduler/plan/query.h"

namespace crosscheck::scheduler {

struct Hoisted {
  std::uint32_t variable = 0;
  std::vector<const ir::Expr*> values;  ///< Each reads `variable` alone, or does not read it.
  Conditions conditions;                ///< Their parameters are the values.
};

/// Nothing if there would be more values than an expression can have parameters.
std::optional<Hoisted> hoist(ir::ExprPool& pool, const Conditions& conditions,
                             std::uint32_t variable);

}  // namespace crosscheck::scheduler
