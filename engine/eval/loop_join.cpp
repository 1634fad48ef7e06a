#include "engine/eval/loop_join.h"

#include <algorithm>
#include <array>
#include <map>
#include <optional>
#include <vector>

#include <oneapi/tbb/task_arena.h>

#include "engine/eval/key_evaluator.h"
#include "engine/eval/operations/by_value.h"
#include "ir/core/limits.h"
#include "scheduler/plan/search_plan.h"
#include "scheduler/run/index.h"
#include "scheduler/run/selection.h"

namespace crosscheck::engine {
namespace {

using scheduler::RecordId;
using scheduler::Records;
using scheduler::Run;
using Words = std::span<const Word>;

/// What a loop is joined with: the requirements or members that pass its filters.
struct JoinSide {
  std::array<Records, 2> records;  // each is in order, and they share none
  const scheduler::Index* index;   // null if the loop has no keys
};

/// The members of a set that pass a loop's filters. They stand as records that are numbered from 0.
struct IndexedSet {
  std::vector<Word> members;
  std::vector<RecordId> records;
  std::optional<scheduler::Index> index;
};

Frame frame_of(Evaluator& evaluator, Words members) {
  auto* parameter = evaluator.scratch.take<Vector>(1);
  *parameter = {members.data()};
  return {members.size(), parameter, evaluator.scratch.take<const Word*>(ir::max_variables)};
}

/// The members may be this thread's own values, so no other thread may ask for their keys.
class MemberKeys final : public scheduler::KeySource {
 public:
  MemberKeys(Evaluator& evaluator, Words members) : evaluator_(evaluator), members_(members) {}

  void keys(const scheduler::Key& key, const scheduler::Tuples& tuples,
            const scheduler::KeyCounts& counts, scheduler::KeyColumn& column) override {
    const Scratch::Scope scope(evaluator_.scratch);
    const Values::Scope computed(evaluator_.values);
    Word* words = evaluator_.scratch.take<Word>(tuples.size);
    std::transform(tuples.column(0), tuples.column(0) + tuples.size, words,
                   [&](RecordId record) { return members_[static_cast<std::size_t>(record)]; });
    evaluate_keys(evaluator_, key, frame_of(evaluator_, {words, tuples.size}), counts, nullptr,
                  column);
  }

 private:
  Evaluator& evaluator_;
  Words members_;
};

IndexedSet index_set(Evaluator& evaluator, const scheduler::SearchPlan& plan, Words all) {
  IndexedSet built;
  for (std::size_t first = 0; first < all.size(); first += scheduler::batch_size) {
    const Scratch::Scope scope(evaluator.scratch);
    const Values::Scope computed(evaluator.values);
    const Words batch = all.subspan(first, std::min(scheduler::batch_size, all.size() - first));
    const Vector holds = evaluator.all_of(plan.query.sources[0].filters, frame_of(evaluator, batch),
                                          first_lanes(batch.size()));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      if (holds.words[i] != 0 || holds.fault(i)) {
        built.records.push_back(static_cast<RecordId>(built.members.size()));
        built.members.push_back(batch[i]);
      }
    }
  }
  if (plan.keys) {
    MemberKeys keys(evaluator, built.members);
    tbb::task_arena(1).execute([&] {
      built.index.emplace(built.records, scheduler::IndexKey{plan.keys->build, 0, {}}, keys);
    });
  }
  return built;
}

/// `variables` are the search's parameters after the first.
scheduler::KeyColumn probe_keys(Evaluator& evaluator, const scheduler::Key& key,
                                const scheduler::KeyCounts& counts, ir::Operands variables,
                                const Frame& frame, Lanes lanes) {
  const Scratch::Scope scope(evaluator.scratch);
  const Values::Scope computed(evaluator.values);
  std::vector<const ir::Expr*> arguments{nullptr};
  arguments.insert(arguments.end(), variables.begin(), variables.end());

  // The keys' steps are none of the rule's.
  Frame caller = frame;
  caller.steps_left = nullptr;
  scheduler::KeyColumn keys;
  evaluate_keys(evaluator, key, evaluator.frame_of(arguments, ir::max_variables, caller, lanes),
                counts, nullptr, keys);
  return keys;
}

Records all_records(Scratch& scratch, const JoinSide& side) {
  const auto& [frozen, patched] = side.records;
  if (patched.empty()) {
    return frozen;
  }
  auto* records = scratch.take<RecordId>(frozen.size() + patched.size());
  return {records, std::ranges::merge(frozen, patched, records).out};
}

/// The distinct records of the runs, or nothing if the runs hold more than `most`.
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

/// For each of so many lanes, the distinct records that its keys meet. A lane that meets a good
/// share of the records gets them all, so that a batch needs little memory.
std::span<const Records> join(Scratch& scratch, const JoinSide& side,
                              const scheduler::KeyColumn& keys, std::size_t lanes) {
  const std::span found(scratch.take<Records>(lanes), lanes);
  if (side.index == nullptr) {
    std::ranges::fill(found, all_records(scratch, side));
    return found;
  }

  std::ranges::fill(found, Records());
  const scheduler::Candidates candidates = side.index->probe(keys, lanes, side.records);
  const std::size_t most_merged = 4096 + side.records[0].size() / 64;
  std::optional<Records> all;
  for (auto first = candidates.runs.begin(), last = first; first != candidates.runs.end();
       first = last) {
    last = std::find_if(first, candidates.runs.end(),
                        [&](const Run& run) { return run.lane != first->lane; });
    const std::optional<Records> met = last == first + 1 && candidates.distinct
                                           ? first->records
                                           : merged_runs(scratch, {first, last}, most_merged);
    if (!met && !all) {
      all = all_records(scratch, side);
    }
    found[first->lane] = met ? *met : *all;
  }
  return found;
}

JoinSide whole_type(Scratch& scratch, const storage::Requirements::OfType& type) {
  auto* loaded = scratch.take<RecordId>(type.loaded.size());
  for (std::uint32_t i = 0; i < type.loaded.size(); ++i) {
    loaded[i] = RecordId{type.loaded.begin + i};
  }
  return {{Records(loaded, type.loaded.size()), type.appended}, nullptr};
}

const Records* requirements_to_visit(Evaluator& evaluator, const ir::Expr& domain,
                                     const Frame& frame, Lanes lanes, bool may_prune) {
  const World& world = evaluator.values.world;
  const SearchSource source = may_prune ? world.searches[domain.immediate] : SearchSource();
  const std::size_t type = domain.type->member->record->index;
  const JoinSide side =
      source.selection != nullptr
          ? JoinSide{{source.selection->records, source.selection->patched}, source.index}
          : whole_type(evaluator.scratch, world.corpus.requirements.of_type[type]);
  const scheduler::KeyColumn keys = side.index != nullptr
                                        ? probe_keys(evaluator, *source.probe, side.index->counts(),
                                                     domain.operands, frame, lanes)
                                        : scheduler::KeyColumn();
  return join(evaluator.scratch, side, keys, lanes.size()).data();
}

/// The result is a copy, since the index of the set may be dropped while the loop runs.
Words copy_members(Scratch& scratch, const IndexedSet& set, Records records) {
  Word* words = scratch.take<Word>(records.size());
  std::ranges::transform(records, words, [&](RecordId record) {
    return set.members[static_cast<std::size_t>(record)];
  });
  return {words, records.size()};
}

/// `found` has a place for each lane. The lanes that meet all members share one copy of them.
void join_members(Scratch& scratch, const IndexedSet& set, const scheduler::KeyColumn& keys,
                  std::span<Words> found) {
  const JoinSide side{{set.records, {}}, set.index ? &*set.index : nullptr};
  std::optional<Words> all;
  std::ranges::transform(join(scratch, side, keys, found.size()), found.begin(), [&](Records met) {
    if (met.size() < set.records.size()) {
      return copy_members(scratch, set, met);
    }
    if (!all) {
      all = copy_members(scratch, set, set.records);
    }
    return *all;
  });
}

}  // namespace

struct LoopJoin::SetIndexes {
  std::map<Word, ByValue<IndexedSet>> by_search;
};

LoopJoin::LoopJoin() : set_indexes_(std::make_unique<SetIndexes>()) {}

LoopJoin::~LoopJoin() = default;

void LoopJoin::forget() {
  set_indexes_->by_search.clear();
}

Domain LoopJoin::domain_of(Evaluator& evaluator, const ir::Expr& loop, const Frame& frame,
                           Lanes lanes, bool may_prune) {
  if (loop.is_search()) {
    return {loop[0], {}, {}, requirements_to_visit(evaluator, loop[0], frame, lanes, may_prune)};
  }
  Domain domain = evaluator.domain(loop[0], frame, lanes);
  if (loop.is_join() && may_prune) {
    domain.members = members_to_visit(evaluator, domain, frame, lanes);
  }
  return domain;
}

/// Adjacent lanes that loop over the same set are joined together.
const Words* LoopJoin::members_to_visit(Evaluator& evaluator, const Domain& sets,
                                        const Frame& frame, Lanes lanes) {
  const Values& values = evaluator.values;
  const Word search = sets.expr.immediate;
  const scheduler::SearchPlan* plan = values.world.searches[search].plan;
  const Word* const words = sets.first.words;
  auto* found = evaluator.scratch.take<Words>(lanes.size());
  for (std::size_t begin = 0, end = 0; begin < lanes.size(); begin = end) {
    const Word set = words[begin];
    end = std::find_if(words + begin, words + lanes.size(),
                       [&](Word other) { return other != set; }) -
          words;
    const auto indexed = [&](std::size_t uses) {
      return set_indexes_->by_search[search].find(
          values, set, uses, [&] { return index_set(evaluator, *plan, values.words(set)); });
    };
    if (plan == nullptr || indexed(end - begin) == nullptr) {
      std::fill(found + begin, found + end, values.words(set));
      continue;
    }

    // The keys may run this very search, and so displace the index. It is looked up again after
    // them.
    const scheduler::KeyColumn keys =
        plan->keys ? probe_keys(evaluator, plan->keys->probe, {}, sets.expr.operands.subspan(1),
                                frame, lanes.subspan(begin, end - begin))
                   : scheduler::KeyColumn();
    join_members(evaluator.scratch, *indexed(scheduler::batch_size), keys,
                 {found + begin, found + end});
  }
  return found;
}

}  // namespace crosscheck::engine
