// Records by key. Built on all threads; then frozen, but for a small table of patches. Any threads
// may probe it at once.
#pragma once

#include <array>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "scheduler/run/evaluation.h"
#include "scheduler/run/tuples.h"
#include "storage/values/buffer.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::scheduler {

/// An index numbers its entries in 31 bits. A record has an entry for each of its keys.
inline constexpr std::size_t max_index_entries = 2'000'000'000;

/// An index would pass that limit.
struct IndexTooLarge : std::length_error {
  IndexTooLarge() : std::length_error("an index would hold more than 2,000,000,000 keys") {}
};

/// For each tuple of a batch, the records that might extend it: some runs, which may overlap.
struct Candidates {
  std::vector<Run> runs;     ///< By lane.
  bool in_order = true;      ///< The records of each run rise.
  bool distinct = true;      ///< No run holds a record twice.
  bool are_counted = false;  ///< As evaluated.
};

/// How an index gets the keys of a record.
struct IndexKey {
  const Key& key;
  std::uint32_t variable;  ///< The one that the key reads.
  const KeyCounts& counts;
  std::size_t max_entries = max_index_entries;
};

/// Entries are sorted by the top 32 bits of the hash, then by place if the key is ordered, then by
/// record. Keys that collide only cost a candidate.
///
/// The hash's first bits name a slot, which says where its entries lie, and has a word of a Bloom
/// filter. Most probes find nothing, and the filter tells them so without leaving the cache.
struct FrozenIndex {
  struct Slot {
    std::uint64_t filter;
    std::uint32_t begin;
    std::uint32_t end;
  };

  static constexpr std::size_t entries_per_slot = 10;  // at most, on average

  static constexpr std::size_t few = 16;  // are compared at once, so as many pad the hashes

  static std::uint32_t hash_of(const KeyEntry& key) {
    return static_cast<std::uint32_t>(key.hash >> 32U);
  }
  static std::uint64_t filter_bits(std::uint32_t hash) {
    return std::uint64_t{1} << (hash & 63U) | std::uint64_t{1} << (hash >> 6U & 63U);
  }
  std::size_t slot_of(std::uint32_t hash) const { return std::uint64_t{hash} >> shift; }

  bool may_hold(std::uint32_t hash) const {
    return (~slots[slot_of(hash)].filter & filter_bits(hash)) == 0;
  }
  Records find(std::uint32_t hash, KeyRange range) const;

  void persist(storage::Archive& archive) {
    archive(is_ordered, has_repeats, matching_all_keys, shift, slots, hashes, records, places);
  }

  bool is_ordered = false;
  bool has_repeats = false;                 ///< What `find` returns may hold a record twice.
  std::vector<RecordId> matching_all_keys;  ///< The records whose keys could not be computed.

  unsigned shift = 0;
  storage::Buffer<Slot> slots;
  storage::Buffer<std::uint32_t> hashes;
  storage::Buffer<RecordId> records;
  storage::Buffer<std::uint64_t> places;  ///< If it is ordered.
};

class Index {
 public:
  Index() = default;

  /// Requires: `records` are in order. Throws IndexTooLarge.
  Index(Records records, const IndexKey& recipe, KeySource& evaluation);

  std::size_t entries() const { return frozen_.records.size(); }

  /// Adds the keys that the records have now. Their former keys stay, and only cost candidates.
  void patch(Records records, const Key& key, std::uint32_t variable, KeySource& evaluation);

  /// The frequencies of keys that the index was built with. Requires: a probe that chooses a prefix
  /// uses the same.
  const KeyCounts& counts() const { return counts_; }

  /// A tuple that matches all keys gets `all` the records, and every tuple gets the records that
  /// match all keys.
  Candidates probe(const KeyColumn& keys, std::size_t lanes,
                   const std::array<Records, 2>& all) const;

  void persist(storage::Archive& archive) { archive(frozen_, patched_, counts_); }

 private:
  void probe_frozen(const KeyColumn& keys, Candidates& candidates) const;

  FrozenIndex frozen_;
  KeyCounts counts_;
  storage::SortedPairs<std::uint32_t, RecordId> patched_;  // by hash, whatever their place
};

}  // namespace crosscheck::scheduler
