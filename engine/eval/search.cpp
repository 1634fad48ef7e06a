#include "engine/eval/search.h"

#include <algorithm>
#include <optional>

#include "engine/eval/key_evaluator.h"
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
std::optional<Records> merged(Scratch& scratch, std::span<const Run> runs, std::size_t most) {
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

scheduler::Candidates probe(Evaluator& evaluator, const SearchSource& source,
                            const ir::Expr& domain, const Frame& frame, Lanes lanes) {
  const Scratch::Scope scope(evaluator.scratch);
  const Values::Scope computed(evaluator.values);
  std::vector<const ir::Expr*> arguments{nullptr};
  arguments.insert(arguments.end(), domain.operands.begin(), domain.operands.end());

  // The keys' steps are none of the rule's.
  Frame caller = frame;
  caller.budgets = nullptr;
  scheduler::KeyColumn keys;
  evaluate_keys(evaluator, *source.probe,
                evaluator.frame_of(arguments, ir::max_variables, caller, lanes),
                source.index->counts(), nullptr, keys);
  return source.index->probe(keys, lanes.size(),
                             {source.selection->records, source.selection->patched});
}

}  // namespace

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

  // A lane that meets a good share of them takes all, so that a batch needs little memory.
  const std::size_t most_merged = 4096 + source.selection->records.size() / 64;
  const scheduler::Candidates candidates = probe(evaluator, source, domain, frame, lanes);
  for (auto first = candidates.runs.begin(), last = first; first != candidates.runs.end();
       first = last) {
    last = std::find_if(first, candidates.runs.end(),
                        [&](const Run& run) { return run.lane != first->lane; });
    const std::optional<Records> records = last == first + 1 && candidates.distinct
                                               ? first->records
                                               : merged(scratch, {first, last}, most_merged);
    found[first->lane] = records ? *records : all();
  }
  return found;
}

}  // namespace crosscheck::engine
