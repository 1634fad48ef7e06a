// Chooses the order of a query's variables, and the keys or the edge that lead to each.
#pragma once

#include <optional>
#include <vector>

#include "scheduler/plan/plan.h"
#include "scheduler/plan/statistics.h"

namespace crosscheck::scheduler {

/// Any thread may call it. The plan refers to the query, and begins at `start` if that is given.
Plan plan_query(ir::ExprPool& pool, const Query& query, std::vector<EdgeUse> edges,
                Statistics& statistics, std::optional<std::uint32_t> start = {});

/// Tries every tuple of a whole query.
Plan naive_plan(const Query& query, std::uint32_t start = 0);

}  // namespace crosscheck::scheduler
