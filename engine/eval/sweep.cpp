#include "engine/eval/sweep.h"

#include "engine/eval/kernels/simd.h"

namespace crosscheck::engine {
namespace {

void keep_unless_false(const Vector& holds, scheduler::Records records,
                       std::vector<storage::RecordId>& kept) {
  if (holds.faults == nullptr && !simd::any_set(holds.words, records.size())) {
    return;
  }
  for (std::size_t i = 0; i < records.size(); ++i) {
    if (holds.words[i] != 0 || holds.fault(i)) {
      kept.push_back(records[i]);
    }
  }
}

}  // namespace

void sweep_tile(Evaluator& evaluator, const scheduler::Hoisted& hoisted,
                const scheduler::Tuples& tuples, scheduler::Records tile,
                std::span<scheduler::Run> runs, std::vector<storage::RecordId>& kept) {
  Scratch& scratch = evaluator.scratch;
  const Scratch::Scope scope(scratch);
  const Values::Scope computed(evaluator.values);

  const ir::VariableMask own = ir::mask_of(hoisted.variable);
  const Frame of_tuples = evaluator.frame_of(tuples, tuples.bound());
  const Frame of_tile = evaluator.frame_of(scheduler::Tuples(hoisted.variable, tile), own);
  std::vector<Vector> columns;
  for (const ir::Expr* value : hoisted.values) {
    const Frame& frame = value->parameters == own ? of_tile : of_tuples;
    columns.push_back(evaluator.evaluate(*value, frame, first_lanes(frame.width)));
  }

  kept.clear();
  std::vector<std::size_t> ends;
  std::vector<Vector> parameters(columns.size());
  for (const auto& [lane, records] : runs) {
    const Scratch::Scope run_scope(scratch);
    const Values::Scope computed_for_run(evaluator.values);
    const std::ptrdiff_t offset = records.data() - tile.data();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      const Vector& column = columns[i];
      if (hoisted.values[i]->parameters == own) {
        parameters[i] = {column.words + offset,
                         column.faults != nullptr ? column.faults + offset : nullptr};
      } else {
        parameters[i] = column.fault(lane) ? evaluator.failure(column.fault(lane), records.size())
                                           : evaluator.uniform(column.words[lane], records.size());
      }
    }

    const Vector holds =
        evaluator.all_of(hoisted.conditions, {records.size(), parameters.data(), of_tuples.locals},
                         first_lanes(records.size()));
    keep_unless_false(holds, records, kept);
    ends.push_back(kept.size());
  }

  for (std::size_t i = 0; i < runs.size(); ++i) {
    runs[i].records = {kept.data() + (i == 0 ? 0 : ends[i - 1]), kept.data() + ends[i]};
  }
}

}  // namespace crosscheck::engine
