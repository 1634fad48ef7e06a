// The inner loop of a sweep: one tuple at a time against the columns of a tile.
#pragma once

#include <span>
#include <vector>

#include "engine/eval/evaluator.h"
#include "scheduler/plan/hoist.h"

namespace crosscheck::engine {

/// As scheduler::Evaluation::sweep.
void sweep_tile(Evaluator& evaluator, const scheduler::Hoisted& hoisted,
                const scheduler::Tuples& tuples, scheduler::Records tile,
                std::span<scheduler::Run> runs, std::vector<storage::RecordId>& kept);

}  // namespace crosscheck::engine
