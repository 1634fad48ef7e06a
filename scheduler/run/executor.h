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

}  // namespace crosscheck::scheduler
