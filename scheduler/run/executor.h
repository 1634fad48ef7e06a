// Runs a plan on the threads of the current arena.
//
// Batches of tuples go depth first through the steps, so nothing larger than a batch is ever held.
// Each step looks its candidates up before it visits them, and so knows exactly how many pairs lie
// ahead. It splits them evenly into tasks, even those of a single tuple: a skewed key keeps all
// cores busy.
#pragma once

#include "scheduler/plan/plan.h"
#include "scheduler/run/catalog.h"
#include "scheduler/run/sink.h"

namespace crosscheck::scheduler {

void execute(const Plan& plan, Catalog& catalog, Sink& sink);

/// Just the tuples that hold one of the `dirty` records, which are in order, at the variable that
/// the plan starts with, and none at a lower one. Plans from each variable give each such tuple
/// once.
void execute_from(Records dirty, const Plan& plan, Catalog& catalog, Sink& sink);

}  // namespace crosscheck::scheduler
