#include "scheduler/run/index_builder.h"

#include <algorithm>
#include <atomic>
#include <bit>
#include <bitset>
#include <cassert>
#include <limits>
#include <memory>
#include <numeric>
#include <utility>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/parallel_sort.h>

#include "storage/values/shared_arena.h"

namespace crosscheck::scheduler {
namespace {

struct PlainEntry {
  static constexpr bool is_ordered = false;

  PlainEntry() = default;
  PlainEntry(std::uint32_t hash, std::uint64_t /*place*/, RecordId record)
      : packed(storage::pack_pair(hash, record)) {}

  std::uint32_t hash() const { return static_cast<std::uint32_t>(packed >> 32U); }
  RecordId record() const { return static_cast<RecordId>(packed); }
  auto operator<=>(const PlainEntry&) const = default;

  storage::PackedPair packed;
};

struct PlacedEntry {
  static constexpr bool is_ordered = true;

  std::uint32_t hash() const { return key; }
  RecordId record() const { return owner; }
  auto operator<=>(const PlacedEntry&) const = default;

  std::uint32_t key;
  std::uint64_t place;
  RecordId owner;
};

/// Sorts `source` into `target` by a small number that `digit` gives. Returns where each digit
/// ends.
template <class Entry, class Digit>
std::vector<std::uint32_t> counting_sort(std::span<const std::span<const Entry>> source,
                                         Entry* target, std::size_t digits, Digit digit) {
  std::vector<std::uint32_t> next(digits + 1);
  for (const std::span<const Entry> part : source) {
    for (const Entry& entry : part) {
      ++next[digit(entry) + 1];
    }
  }
  std::partial_sum(next.begin(), next.end(), next.begin());
  for (const std::span<const Entry> part : source) {
    for (const Entry& entry : part) {
      target[next[digit(entry)]++] = entry;
    }
  }
  next.pop_back();
  return next;
}

template <class Entry>
class Builder {
 public:
  Builder(Records records, const IndexKey& recipe, KeySource& evaluation)
      : records_(records),
        recipe_(recipe),
        evaluation_(evaluation),
        blocks_((records.size() + block_records - 1) / block_records),
        partition_bits_(
            std::min(max_partition_bits, static_cast<unsigned>(std::bit_width(blocks_.size())))) {}

  FrozenIndex build() {
    tbb::parallel_for(std::size_t{0}, blocks_.size(), [&](std::size_t block) { fill(block); });

    index_.is_ordered = Entry::is_ordered;
    std::vector<std::size_t> starts(partitions() + 1);
    for (const Block& block : blocks_) {
      std::transform(block.ends.begin(), block.ends.end(), starts.begin() + 1, starts.begin() + 1,
                     std::plus());
      index_.matching_all_keys.insert(index_.matching_all_keys.end(),
                                      block.matching_all_keys.begin(),
                                      block.matching_all_keys.end());
      index_.has_repeats |= block.has_repeats;
    }
    allocate(starts.back());

    std::vector<char> has_repeats(partitions());
    tbb::parallel_for(std::size_t{0}, partitions(), [&](std::size_t partition) {
      has_repeats[partition] = sort(partition, starts[partition], starts[partition + 1]);
    });
    index_.has_repeats |= std::ranges::count(has_repeats, true) > 0;
    return std::move(index_);
  }

 private:
  static constexpr std::size_t block_records = 8 * batch_size;
  static constexpr unsigned max_partition_bits = 9;

  struct Block {
    std::span<Entry> entries;         // by partition
    std::vector<std::uint32_t> ends;  // of the partitions
    std::vector<RecordId> matching_all_keys;
    bool has_repeats = false;
  };

  std::size_t partitions() const { return std::size_t{1} << partition_bits_; }

  void fill(std::size_t number) {
    Block& block = blocks_[number];
    std::vector<Entry> entries;
    KeyColumn keys;
    const std::size_t end = std::min(records_.size(), (number + 1) * block_records);
    for (std::size_t first = number * block_records; first < end; first += batch_size) {
      const Records batch = records_.subspan(first, std::min(batch_size, end - first));
      evaluation_.keys(recipe_.key, Tuples(recipe_.variable, batch), recipe_.counts, keys);
      const std::size_t before = entries.size();
      collect(batch, keys, entries, block);
      entry_count_ += entries.size() - before;
      if (entry_count_ > recipe_.max_entries) {
        throw IndexTooLarge();
      }
    }

    block.entries = memory_.take(entries.size());
    const std::span<const Entry> all = entries;
    block.ends = counting_sort<Entry>({&all, 1}, block.entries.data(), partitions(),
                                      [shift = 32 - partition_bits_](const Entry& entry) {
                                        return std::uint64_t{entry.hash()} >> shift;
                                      });
  }

  static void collect(Records batch, KeyColumn& keys, std::vector<Entry>& entries, Block& block) {
    if (keys.matches_all_keys.any()) {
      std::erase_if(keys.entries,
                    [&](const KeyEntry& key) { return keys.matches_all_keys[key.lane]; });
      for (std::size_t lane = 0; lane < batch.size(); ++lane) {
        block.matching_all_keys.insert(block.matching_all_keys.end(),
                                       keys.matches_all_keys[lane] ? 1 : 0, batch[lane]);
      }
    }

    const std::size_t first = entries.size();
    entries.resize(first + keys.entries.size());
    std::ranges::transform(keys.entries, entries.begin() + static_cast<std::ptrdiff_t>(first),
                           [&](const KeyEntry& key) {
                             return Entry{FrozenIndex::hash_of(key),
                                          Entry::is_ordered ? keys.ranges[key.range].low : 0,
                                          batch[key.lane]};
                           });

    // A record that is placed twice may be twice in one range, and not side by side.
    std::bitset<batch_size> seen;
    if (Entry::is_ordered) {
      for (const auto& entry : keys.entries) {
        block.has_repeats |= seen[entry.lane];
        seen[entry.lane] = true;
      }
    }
  }

  void allocate(std::size_t count) {
    assert(count <= max_index_entries);
    const unsigned bits =
        std::max(partition_bits_,
                 static_cast<unsigned>(std::bit_width(count / FrozenIndex::entries_per_slot)));
    index_.shift = 32 - bits;
    index_.slots.grow_to(std::size_t{1} << bits);
    index_.hashes.grow_to(count + FrozenIndex::few);
    std::fill(index_.hashes.begin() + count, index_.hashes.end(),
              std::numeric_limits<std::uint32_t>::max());
    index_.records.grow_to(count);
    index_.places.grow_to(Entry::is_ordered ? count : 0);
  }

  /// Returns whether it holds an entry twice.
  bool sort(std::size_t partition, std::size_t begin, std::size_t end) {
    std::vector<std::span<const Entry>> parts;
    for (const Block& block : blocks_) {
      parts.emplace_back(block.entries.data() + (partition == 0 ? 0 : block.ends[partition - 1]),
                         block.entries.data() + block.ends[partition]);
    }

    // With many more digits than slots, few entries share one, and little is left to compare.
    const std::size_t slots = index_.slots.size() / partitions();
    const unsigned extra_bits = std::min(4U, index_.shift);
    const auto digit = [&, shift = index_.shift - extra_bits,
                        mask = (slots << extra_bits) - 1](const Entry& entry) {
      return std::uint64_t{entry.hash()} >> shift & mask;
    };
    const auto owner = std::make_unique_for_overwrite<Entry[]>(end - begin);
    const std::span<Entry> entries(owner.get(), end - begin);
    const std::vector<std::uint32_t> ends =
        counting_sort<Entry>(parts, entries.data(), slots << extra_bits, digit);
    for (auto at = entries.begin();
         (at = std::is_sorted_until(at, entries.end())) != entries.end();) {
      const std::size_t unsorted = digit(*at);
      at = entries.begin() + ends[unsorted];
      tbb::parallel_sort(entries.begin() + (unsorted == 0 ? 0 : ends[unsorted - 1]), at);
    }

    auto next = static_cast<std::uint32_t>(begin);
    for (std::size_t slot = 0; slot < slots; ++slot) {
      const auto last = static_cast<std::uint32_t>(begin + ends[((slot + 1) << extra_bits) - 1]);
      index_.slots[partition * slots + slot] = {0, std::exchange(next, last), last};
    }
    store(entries, begin);
    return std::ranges::adjacent_find(entries) != entries.end();
  }

  void store(std::span<const Entry> entries, std::size_t first) {
    for (std::size_t i = 0; i < entries.size(); ++i) {
      const std::uint32_t hash = entries[i].hash();
      index_.slots[index_.slot_of(hash)].filter |= FrozenIndex::filter_bits(hash);
      index_.hashes[first + i] = hash;
      index_.records[first + i] = entries[i].record();
      if constexpr (Entry::is_ordered) {
        index_.places[first + i] = entries[i].place;
      }
    }
  }

  Records records_;
  const IndexKey& recipe_;
  KeySource& evaluation_;
  storage::SharedArena<Entry> memory_;
  std::vector<Block> blocks_;
  std::atomic<std::size_t> entry_count_ = 0;
  unsigned partition_bits_;
  FrozenIndex index_;
};

}  // namespace

FrozenIndex build_index(Records records, const IndexKey& recipe, KeySource& evaluation) {
  return recipe.key.contains(KeyKind::order)
             ? Builder<PlacedEntry>(records, recipe, evaluation).build()
             : Builder<PlainEntry>(records, recipe, evaluation).build();
}

}  // namespace crosscheck::scheduler
