#include "scheduler/run/index.h"

#include <algorithm>
#include <bit>
#include <limits>
#include <new>
#include <numeric>
#include <tuple>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_sort.h>

namespace crosscheck::scheduler {
namespace {

struct Entry {
  std::uint32_t hash;
  RecordId record;
  std::uint64_t place;

  bool operator==(const Entry&) const = default;
  bool operator<(const Entry& other) const {
    return std::tie(hash, place, record) < std::tie(other.hash, other.place, other.record);
  }
};

std::uint32_t top_half(storage::Hash hash) {
  return static_cast<std::uint32_t>(hash >> 32U);
}

}  // namespace

/// A radix sort in two passes: blocks of records split their entries into partitions, and then each
/// partition, small enough for the cache, is sorted into its part of the directory.
class Index::Builder {
 public:
  Builder(Index& index, Records records, const IndexKey& recipe, Evaluation& evaluation)
      : index_(index),
        all_(records),
        recipe_(recipe),
        evaluation_(evaluation),
        blocks_((records.size() + block_records - 1) / block_records),
        partition_bits_(
            std::min(max_partition_bits, static_cast<unsigned>(std::bit_width(blocks_.size())))) {}

  void build() {
    tbb::parallel_for(std::size_t{0}, blocks_.size(), [&](std::size_t block) { fill(block); });

    std::vector<std::size_t> starts(partitions() + 1);
    for (const Block& block : blocks_) {
      std::ranges::transform(starts, block.starts, starts.begin(), std::plus());
      index_.wild_.insert(index_.wild_.end(), block.wild.begin(), block.wild.end());
      index_.has_one_key_each_ &= block.has_one_key_each;
    }
    allocate(starts.back());
    tbb::parallel_for(std::size_t{0}, partitions(),
                      [&](std::size_t partition) { sort(partition, starts[partition]); });
  }

 private:
  static constexpr std::size_t block_records = 8 * batch_size;
  static constexpr unsigned max_partition_bits = 9;

  struct Block {
    std::vector<Entry> entries;       // by partition
    std::vector<std::size_t> starts;  // of the partitions
    std::vector<RecordId> wild;
    bool has_one_key_each = true;

    std::span<const Entry> partition(std::size_t number) const {
      return std::span(entries).subspan(starts[number], starts[number + 1] - starts[number]);
    }
  };

  std::size_t partitions() const { return std::size_t{1} << partition_bits_; }
  std::size_t partition_of(const Entry& entry) const {
    return std::uint64_t{entry.hash} >> (32 - partition_bits_);
  }

  void fill(std::size_t number) {
    Block& block = blocks_[number];
    std::vector<Entry> entries;
    KeyColumn keys;
    const std::size_t end = std::min(all_.size(), (number + 1) * block_records);
    for (std::size_t first = number * block_records; first < end; first += batch_size) {
      const Records records = all_.subspan(first, std::min(batch_size, end - first));
      evaluation_.keys(recipe_.key, Tuples(recipe_.variable, records), recipe_.counts, keys);
      collect(records, keys, entries, block);
    }

    block.starts.resize(partitions() + 1);
    for (const Entry& entry : entries) {
      ++block.starts[partition_of(entry) + 1];
    }
    std::partial_sum(block.starts.begin(), block.starts.end(), block.starts.begin());
    std::vector<std::size_t> next = block.starts;
    block.entries.resize(entries.size());
    for (const Entry& entry : entries) {
      block.entries[next[partition_of(entry)]++] = entry;
    }
  }

  /// Appends each record's distinct entries, in the order of the records.
  static void collect(Records records, KeyColumn& keys, std::vector<Entry>& entries, Block& block) {
    const std::vector<std::uint32_t> starts = group_by_lane(keys.entries, records.size());
    for (std::size_t lane = 0; lane < records.size(); ++lane) {
      if (keys.wild[lane]) {
        block.wild.push_back(records[lane]);
        continue;
      }
      for (std::size_t i = starts[lane]; i < starts[lane + 1]; ++i) {
        entries.push_back({top_half(keys.entries[i].hash), records[lane], keys.entries[i].low});
      }
      if (const std::size_t count = starts[lane + 1] - starts[lane]; count > 1) {
        const auto own = entries.end() - static_cast<std::ptrdiff_t>(count);
        std::sort(own, entries.end());
        entries.erase(std::unique(own, entries.end()), entries.end());
        block.has_one_key_each = false;
      }
    }
  }

  void allocate(std::size_t count) {
    if (count >= std::numeric_limits<std::int32_t>::max()) {
      throw std::bad_alloc();
    }
    const unsigned bits = std::max(partition_bits_, static_cast<unsigned>(std::bit_width(count)));
    index_.shift_ = 32 - bits;
    index_.directory_.grow_to((std::size_t{1} << bits) + 1);
    index_.directory_[std::size_t{1} << bits] = static_cast<std::uint32_t>(count);
    index_.hashes_.grow_to(count);
    index_.records_.grow_to(count);
    index_.places_.grow_to(index_.is_ordered_ ? count : 0);
  }

  void sort(std::size_t partition, std::size_t first_entry) {
    const std::size_t slots = (index_.directory_.size() - 1) / partitions();
    const auto slot_of = [&](const Entry& entry) {
      return index_.slot_of(entry.hash) - partition * slots;
    };

    std::vector<std::uint32_t> next(slots + 1);
    for (const Block& block : blocks_) {
      for (const Entry& entry : block.partition(partition)) {
        ++next[slot_of(entry) + 1];
      }
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    for (std::size_t slot = 0; slot < slots; ++slot) {
      index_.directory_[partition * slots + slot] =
          static_cast<std::uint32_t>(first_entry + next[slot]);
    }

    std::vector<Entry> entries(next.back());
    for (const Block& block : blocks_) {
      for (const Entry& entry : block.partition(partition)) {
        entries[next[slot_of(entry)]++] = entry;
      }
    }

    // Slots are in order among themselves, so any disorder lies within one.
    for (auto at = entries.begin();
         (at = std::is_sorted_until(at, entries.end())) != entries.end();) {
      const std::size_t slot = slot_of(*at);
      at = entries.begin() + next[slot];
      tbb::parallel_sort(entries.begin() + (slot == 0 ? 0 : next[slot - 1]), at);
    }
    store(entries, first_entry);
  }

  void store(std::span<const Entry> entries, std::size_t first) {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      index_.hashes_[first + i] = entries[i].hash;
      index_.records_[first + i] = entries[i].record;
      if (index_.is_ordered_) {
        index_.places_[first + i] = entries[i].place;
      }
    }
  }

  Index& index_;
  Records all_;
  const IndexKey& recipe_;
  Evaluation& evaluation_;
  std::vector<Block> blocks_;
  unsigned partition_bits_;
};

Index::Index(Records records, const IndexKey& recipe, Evaluation& evaluation)
    : is_ordered_(recipe.key.contains(KeyKind::order)) {
  Builder(*this, records, recipe, evaluation).build();
}

void Index::patch(Records records, const IndexKey& recipe, Evaluation& evaluation) {
  std::vector<storage::PackedPair> entries;
  KeyColumn keys;
  for (std::size_t first = 0; first < records.size(); first += batch_size) {
    const Records batch = records.subspan(first, std::min(batch_size, records.size() - first));
    evaluation.keys(recipe.key, Tuples(recipe.variable, batch), recipe.counts, keys);
    for (const KeyEntry& key : keys.entries) {
      if (!keys.wild[key.lane] &&
          (is_ordered_ || !std::ranges::binary_search(find(key), batch[key.lane]))) {
        entries.push_back(storage::pack_pair(top_half(key.hash), batch[key.lane]));
      }
    }
    for (std::size_t lane = 0; lane < batch.size(); ++lane) {
      const auto place = std::ranges::lower_bound(wild_, batch[lane]);
      if (keys.wild[lane] && (place == wild_.end() || *place != batch[lane])) {
        wild_.insert(place, batch[lane]);
      }
    }
  }
  patched_.add(entries);
}

Records Index::find(const KeyEntry& key) const {
  const std::uint32_t hash = top_half(key.hash);
  const std::uint32_t* slot = &directory_[slot_of(hash)];
  const auto [first, last] =
      std::equal_range(hashes_.data() + slot[0], hashes_.data() + slot[1], hash);

  std::ptrdiff_t begin = first - hashes_.data();
  std::ptrdiff_t end = last - hashes_.data();
  if (is_ordered_) {
    begin =
        std::lower_bound(places_.data() + begin, places_.data() + end, key.low) - places_.data();
    end = std::upper_bound(places_.data() + begin, places_.data() + end, key.high) - places_.data();
  }
  return {records_.data() + begin, records_.data() + end};
}

Candidates Index::probe(const KeyColumn& keys, std::size_t lanes,
                        const std::array<Records, 2>& all) const {
  constexpr std::size_t distance = 16;
  const std::span<const KeyEntry> entries = keys.entries;
  const auto slot_ahead = [&](std::size_t i) {
    return &directory_[slot_of(top_half(entries[std::min(i, entries.size() - 1)].hash))];
  };

  Candidates candidates{{}, !is_ordered_, !is_ordered_ || has_one_key_each_};
  for (std::size_t i = 0; i < entries.size(); ++i) {
    __builtin_prefetch(slot_ahead(i + 2 * distance));
    __builtin_prefetch(hashes_.data() + *slot_ahead(i + distance));
    const Records records = find(entries[i]);
    if (!records.empty() && !keys.wild[entries[i].lane]) {
      __builtin_prefetch(records.data());
      candidates.runs.push_back({entries[i].lane, records});
    }
  }

  const auto add = [&](Lane lane, Records records) {
    if (!records.empty()) {
      candidates.runs.push_back({lane, records});
    }
  };
  for (const KeyEntry& key : patched_.empty() ? entries.first(0) : entries) {
    add(key.lane, keys.wild[key.lane] ? Records() : patched_[top_half(key.hash)]);
  }
  const bool has_wild = keys.wild.any() || !wild_.empty();
  for (Lane lane = 0; has_wild && lane < lanes; ++lane) {
    add(lane, keys.wild[lane] ? all[0] : Records(wild_));
    add(lane, keys.wild[lane] ? all[1] : Records());
  }
  group_by_lane(candidates.runs, lanes);
  return candidates;
}

}  // namespace crosscheck::scheduler
