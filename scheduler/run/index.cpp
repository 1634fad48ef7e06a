#include "scheduler/run/index.h"

#include <algorithm>
#include <memory>

#include "scheduler/run/index_builder.h"

namespace crosscheck::scheduler {

Records FrozenIndex::find(std::uint32_t hash, KeyRange range) const {
  std::size_t begin = slots[slot_of(hash)].begin;
  std::size_t end = slots[slot_of(hash)].end;
  if (end - begin > few) {
    const auto [first, last] = std::equal_range(hashes.data() + begin, hashes.data() + end, hash);
    begin = static_cast<std::size_t>(first - hashes.data());
    end = static_cast<std::size_t>(last - hashes.data());
  } else {
    // A fixed count lets the compiler use vectors. Later slots have greater hashes, as has the
    // padding.
    std::uint32_t below = 0;
    std::uint32_t up_to = 0;
    for (const std::uint32_t other :
         std::span<const std::uint32_t, few>(hashes.data() + begin, few)) {
      below += other < hash ? 1 : 0;
      up_to += other <= hash ? 1 : 0;
    }
    end = std::min(end, begin + up_to);
    begin += below;
  }

  if (is_ordered) {
    begin = static_cast<std::size_t>(
        std::lower_bound(places.data() + begin, places.data() + end, range.low) - places.data());
    end = static_cast<std::size_t>(
        std::upper_bound(places.data() + begin, places.data() + end, range.high) - places.data());
  }
  return {records.data() + begin, records.data() + end};
}

Index::Index(Records records, const IndexKey& recipe, Evaluation& evaluation)
    : frozen_(build_index(records, recipe, evaluation)) {}

void Index::patch(Records records, const IndexKey& recipe, Evaluation& evaluation) {
  std::vector<storage::PackedPair> entries;
  KeyColumn keys;
  for (std::size_t first = 0; first < records.size(); first += batch_size) {
    const Records batch = records.subspan(first, std::min(batch_size, records.size() - first));
    evaluation.keys(recipe.key, Tuples(recipe.variable, batch), recipe.counts, keys);
    for (const KeyEntry& key : keys.entries) {
      const std::uint32_t hash = FrozenIndex::hash_of(key);
      if (!keys.wild[key.lane] &&
          (frozen_.is_ordered ||
           !std::ranges::binary_search(frozen_.find(hash, {}), batch[key.lane]))) {
        entries.push_back(storage::pack_pair(hash, batch[key.lane]));
      }
    }

    std::vector<RecordId>& wild = frozen_.wild;
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      if (keys.wild[lane] && !std::ranges::binary_search(wild, batch[lane])) {
        wild.insert(std::ranges::lower_bound(wild, batch[lane]), batch[lane]);
      }
    }
  }
  patched_.add(entries);
}

/// Each step is a loop of its own, so that its cache misses overlap.
void Index::probe_frozen(const KeyColumn& keys, Candidates& candidates) const {
  const auto passed = std::make_unique_for_overwrite<const KeyEntry*[]>(keys.entries.size());
  std::size_t count = 0;
  for (const KeyEntry& key : keys.entries) {
    passed[count] = &key;
    count += frozen_.may_hold(FrozenIndex::hash_of(key)) ? 1 : 0;
  }

  const std::span hopeful(passed.get(), count);
  for (const KeyEntry* key : hopeful) {
    const std::uint32_t first = frozen_.slots[frozen_.slot_of(FrozenIndex::hash_of(*key))].begin;
    __builtin_prefetch(frozen_.hashes.data() + first);
    __builtin_prefetch(frozen_.hashes.data() + first + FrozenIndex::few - 1);
    __builtin_prefetch(frozen_.records.data() + first + FrozenIndex::entries_per_slot / 4);
  }

  candidates.runs.resize(count);
  count = 0;
  for (const KeyEntry* key : hopeful) {
    candidates.runs[count] = {key->lane,
                              frozen_.find(FrozenIndex::hash_of(*key), keys.ranges[key->range])};
    count += candidates.runs[count].records.empty() || keys.wild[key->lane] ? 0 : 1;
  }
  candidates.runs.resize(count);
}

Candidates Index::probe(const KeyColumn& keys, std::size_t lanes,
                        const std::array<Records, 2>& all) const {
  Candidates candidates{{}, !frozen_.is_ordered, !frozen_.has_repeats};
  probe_frozen(keys, candidates);

  const auto add = [&](Lane lane, Records records) {
    if (!records.empty()) {
      candidates.runs.push_back({lane, records});
    }
  };
  for (std::size_t i = 0; !patched_.empty() && i < keys.entries.size(); ++i) {
    const KeyEntry& key = keys.entries[i];
    add(key.lane, keys.wild[key.lane] ? Records() : patched_[FrozenIndex::hash_of(key)]);
  }
  const bool has_wild = keys.wild.any() || !frozen_.wild.empty();
  for (Lane lane = 0; has_wild && lane < lanes; ++lane) {
    add(lane, keys.wild[lane] ? all[0] : Records(frozen_.wild));
    add(lane, keys.wild[lane] ? all[1] : Records());
  }
  group_by_lane(candidates.runs, lanes);
  return candidates;
}

}  // namespace crosscheck::scheduler
