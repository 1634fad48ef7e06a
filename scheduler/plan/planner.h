// Chooses the order of a query's variables, and the keys or the edge that lead to each.
#pragma once

#include <vector>

#include "scheduler/plan/plan.h"
#include "scheduler/plan/statistics.h"

namespace crosscheck::scheduler {

/// Any thread may call it. The plan refers to the query.
Plan plan_query(ir::ExprPool& pool, const Query& query, std::vector<EdgeUse> edges,
                Statistics& statistics);

/// Tries every tuple of a whole query.
Plan naive_plan(const Query& query);

}  // namespace crosscheck::scheduler
