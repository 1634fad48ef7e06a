#include "engine/eval/loops/joins.h"

#include <algorithm>
#include <optional>

#include <oneapi/tbb/task_arena.h>

#include "engine/eval/keys/key_evaluator.h"
#include "engine/eval/loops/search.h"
#include "engine/eval/operations/by_value.h"
#include "ir/limits.h"
#include "scheduler/plan/search_plan.h"
#include "scheduler/run/index.h"

namespace crosscheck::engine {
namespace {

using scheduler::RecordId;
using Words = std::span<const Word>;

/// The members that pass the search's filters. As records, they are numbered from 0.
struct Indexed {
  std::vector<Word> members;
  std::vector<RecordId> records;
  std::optional<scheduler::Index> index;
};

Frame frame_of(Evaluator& evaluator, Words members) {
  auto* parameter = evaluator.scratch.take<Vector>(1);
  *parameter = {members.data()};
  return {members.size(), parameter, evaluator.scratch.take<const Word*>(ir::max_variables)};
}

/// The members may be this thread's own values, so only this thread may be given it.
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

Indexed build(Evaluator& evaluator, const scheduler::SearchPlan& plan, Words all) {
  Indexed built;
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

/// `found` has a place for each lane.
void look_up(Evaluator& evaluator, const Indexed& indexed, const scheduler::KeyColumn& keys,
             std::span<Words> found) {
  const auto members_of = [&](scheduler::Records records) {
    Word* words = evaluator.scratch.take<Word>(records.size());
    std::ranges::transform(records, words, [&](RecordId record) {
      return indexed.members[static_cast<std::size_t>(record)];
    });
    return Words(words, records.size());
  };
  std::optional<Words> all;
  const auto everything = [&] { return all ? *all : *(all = members_of(indexed.records)); };
  std::ranges::fill(found, indexed.index ? Words() : everything());
  if (indexed.index) {
    for_each_lane(
        evaluator.scratch, indexed.index->probe(keys, found.size(), {indexed.records, {}}),
        indexed.records.size(), [&](Lane lane, std::optional<scheduler::Records> records) {
          found[lane] = records && records->size() < indexed.records.size() ? members_of(*records)
                                                                            : everything();
        });
  }
}

}  // namespace

struct Joins::Indexes {
  std::map<Word, ByValue<Indexed>> by_search;
};

Joins::Joins() : indexes_(std::make_unique<Indexes>()) {}

Joins::~Joins() = default;

void Joins::forget() {
  indexes_->by_search.clear();
}

const Words* Joins::members(Evaluator& evaluator, const ir::Expr& domain, const Vector& sets,
                            const Frame& frame, Lanes lanes) {
  const Values& values = evaluator.values;
  const scheduler::SearchPlan* plan = values.world.searches[domain.immediate].plan;
  auto* found = evaluator.scratch.take<Words>(lanes.size());
  for (std::size_t begin = 0, end = 0; begin < lanes.size(); begin = end) {
    const Word set = sets.words[begin];
    end = std::find_if(sets.words + begin, sets.words + lanes.size(),
                       [&](Word other) { return other != set; }) -
          sets.words;
    const auto indexed = [&](std::size_t uses) {
      return indexes_->by_search[domain.immediate].find(
          values, set, uses, [&] { return build(evaluator, *plan, values.words(set)); });
    };
    if (plan == nullptr || indexed(end - begin) == nullptr) {
      std::fill(found + begin, found + end, values.words(set));
      continue;
    }

    // The keys may run this very search, and so displace the index.
    scheduler::KeyColumn keys;
    if (plan->keys) {
      probe_keys(evaluator, plan->keys->probe, {}, domain.operands.subspan(1), frame,
                 lanes.subspan(begin, end - begin), keys);
    }
    look_up(evaluator, *indexed(scheduler::batch_size), keys, {found + begin, found + end});
  }
  return found;
}

}  // namespace crosscheck::engine
