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

Index::Index(Records records, const IndexKey& recipe, KeySource& evaluation)
    : frozen_(build_index(records, recipe, evaluation)), counts_(recipe.counts) {}

void Index::patch(Records records, const Key& key, std::uint32_t variable, KeySource& evaluation) {
  std::vector<storage::PackedPair> entries;
  KeyColumn keys;
  for (std::size_t first = 0; first < records.size(); first += batch_size) {
    const Records batch = records.subspan(first, std::min(batch_size, records.size() - first));
    evaluation.keys(key, Tuples(variable, batch), counts_, keys);
    for (const KeyEntry& entry : keys.entries) {
      const std::uint32_t hash = FrozenIndex::hash_of(entry);
      if (!keys.matches_all_keys[entry.lane] &&
          (frozen_.is_ordered ||
           !std::ranges::binary_search(frozen_.find(hash, {}), batch[entry.lane]))) {
        entries.push_back(storage::pack_pair(hash, batch[entry.lane]));
      }
    }

    std::vector<RecordId>& matching_all_keys = frozen_.matching_all_keys;
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      if (keys.matches_all_keys[lane] &&
          !std::ranges::binary_search(matching_all_keys, batch[lane])) {
        matching_all_keys.insert(std::ranges::lower_bound(matching_all_keys, batch[lane]),
                                 batch[lane]);
      }
    }
  }
  patched_.add(entries);
}

/// Each loop fetches what a key some way ahead will need, so that cache misses overlap.
void Index::probe_frozen(const KeyColumn& keys, Candidates& candidates) const {
  constexpr std::size_t ahead = 16;
  const auto slot_for = [&](const KeyEntry& key) -> const FrozenIndex::Slot& {
    return frozen_.slots[frozen_.slot_of(FrozenIndex::hash_of(key))];
  };

  const std::span<const KeyEntry> all(keys.entries.data(), keys.entries.size());
  const auto passed = std::make_unique_for_overwrite<const KeyEntry*[]>(all.size());
  std::size_t hopeful = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    __builtin_prefetch(&slot_for(all[std::min(i + 2 * ahead, all.size() - 1)]));
    passed[hopeful] = &all[i];
    hopeful += frozen_.may_hold(FrozenIndex::hash_of(all[i])) ? 1 : 0;
  }

  candidates.runs.resize(hopeful);
  std::size_t count = 0;
  for (std::size_t i = 0; i < hopeful; ++i) {
    const std::uint32_t first = slot_for(*passed[std::min(i + ahead, hopeful - 1)]).begin;
    __builtin_prefetch(frozen_.hashes.data() + first);
    __builtin_prefetch(frozen_.hashes.data() + first + FrozenIndex::few - 1);
    if (frozen_.is_ordered) {
      __builtin_prefetch(frozen_.places.data() + first);
      __builtin_prefetch(frozen_.places.data() + first + FrozenIndex::few / 2);
    }

    const KeyEntry& key = *passed[i];
    candidates.runs[count] = {key.lane,
                              frozen_.find(FrozenIndex::hash_of(key), keys.ranges[key.range])};
    count += candidates.runs[count].records.empty() || keys.matches_all_keys[key.lane] ? 0 : 1;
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
  if (!patched_.empty()) {
    for (std::size_t i = 0; i < keys.entries.size(); ++i) {
      const KeyEntry& key = keys.entries[i];
      add(key.lane,
          keys.matches_all_keys[key.lane] ? Records() : patched_[FrozenIndex::hash_of(key)]);
    }
  }
  const bool has_match_of_all = keys.matches_all_keys.any() || !frozen_.matching_all_keys.empty();
  if (has_match_of_all) {
    for (Lane lane = 0; lane < lanes; ++lane) {
      add(lane, keys.matches_all_keys[lane] ? all[0] : Records(frozen_.matching_all_keys));
      add(lane, keys.matches_all_keys[lane] ? all[1] : Records());
    }
  }
  group_by_lane(candidates.runs, lanes);
  return candidates;
}

}  // namespace crosscheck::scheduler
