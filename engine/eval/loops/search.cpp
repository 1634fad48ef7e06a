#include "engine/eval/loops/search.h"

#include <algorithm>
#include <optional>

#include "engine/eval/keys/key_evaluator.h"
#include "ir/limits.h"
#include "scheduler/run/index.h"
#include "scheduler/run/selection.h"

namespace crosscheck::engine {
namespace {

using scheduler::RecordId;
using scheduler::Records;
using scheduler::Run;

Records all_of_type(Scratch& scratch, const storage::Requirements::OfType& type) {
  const std::size_t size = type.loaded.size() + type.appended.size();
  auto* records = scratch.take<RecordId>(size);
  for (std::uint32_t i = 0; i < type.loaded.size(); ++i) {
    records[i] = RecordId{type.loaded.begin + i};
  }
  std::ranges::copy(type.appended, records + type.loaded.size());
  return {records, size};
}

Records all_selected(Scratch& scratch, const scheduler::Selection& selection) {
  if (selection.patched.empty()) {
    return selection.records;
  }
  auto* records = scratch.take<RecordId>(selection.records.size() + selection.patched.size());
  return {records, std::ranges::merge(selection.records, selection.patched, records).out};
}

/// Nothing if they are more than `most`.
std::optional<Records> merged_runs(Scratch& scratch, std::span<const Run> runs, std::size_t most) {
  std::size_t size = 0;
  for (const Run& run : runs) {
    size += run.records.size();
  }
  if (size > most) {
    return std::nullopt;
  }

  auto* records = scratch.take<RecordId>(size);
  RecordId* end = records;
  for (const Run& run : runs) {
    end = std::ranges::copy(run.records, end).out;
  }
  std::sort(records, end);
  return Records(records, std::unique(records, end));
}

}  // namespace

void probe_keys(Evaluator& evaluator, const scheduler::Key& key, const scheduler::KeyCounts& counts,
                ir::Operands variables, const Frame& frame, Lanes lanes,
                scheduler::KeyColumn& keys) {
  const Scratch::Scope scope(evaluator.scratch);
  const Values::Scope computed(evaluator.values);
  std::vector<const ir::Expr*> arguments{nullptr};
  arguments.insert(arguments.end(), variables.begin(), variables.end());

  // The keys' steps are none of the rule's.
  Frame caller = frame;
  caller.budgets = nullptr;
  evaluate_keys(evaluator, key, evaluator.frame_of(arguments, ir::max_variables, caller, lanes),
                counts, nullptr, keys);
}

void for_each_lane(Scratch& scratch, const scheduler::Candidates& candidates, std::size_t all,
                   const std::function<void(Lane, std::optional<Records>)>& visit) {
  const std::size_t most_merged = 4096 + all / 64;
  for (auto first = candidates.runs.begin(), last = first; first != candidates.runs.end();
       first = last) {
    last = std::find_if(first, candidates.runs.end(),
                        [&](const Run& run) { return run.lane != first->lane; });
    visit(first->lane, last == first + 1 && candidates.distinct
                           ? first->records
                           : merged_runs(scratch, {first, last}, most_merged));
  }
}

const Records* search_records(Evaluator& evaluator, const ir::Expr& domain, const Frame& frame,
                              Lanes lanes, bool may_prune) {
  Scratch& scratch = evaluator.scratch;
  const World& world = evaluator.values.world;
  const SearchSource source = may_prune ? world.searches[domain.immediate] : SearchSource();
  auto* found = scratch.take<Records>(lanes.size());

  std::optional<Records> known;
  const auto all = [&] {
    if (!known) {
      known =
          source.selection != nullptr
              ? all_selected(scratch, *source.selection)
              : all_of_type(scratch,
                            world.corpus.requirements.of_type[domain.type->member->record->index]);
    }
    return *known;
  };
  std::fill_n(found, lanes.size(), source.index == nullptr ? all() : Records());
  if (source.index == nullptr) {
    return found;
  }

  scheduler::KeyColumn keys;
  probe_keys(evaluator, *source.probe, source.index->counts(), domain.operands, frame, lanes, keys);
  const scheduler::Selection& selection = *source.selection;
  for_each_lane(
      scratch, source.index->probe(keys, lanes.size(), {selection.records, selection.patched}),
      selection.records.size(),
      [&](Lane lane, std::optional<Records> records) { found[lane] = records ? *records : all(); });
  return found;
}

}  // namespace crosscheck::engine
