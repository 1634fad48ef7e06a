// Records by key. Built on all threads; then frozen, but for a small table of patches. Any
// threads may probe it at once.
//
// Entries are sorted by the top 32 bits of the hash, then by place if the key is ordered, then by
// record, under a directory of the hash's first bits. Keys that collide only cost a candidate.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "scheduler/run/evaluation.h"
#include "scheduler/run/tuples.h"
#include "storage/values/buffer.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::scheduler {

/// For each tuple of a batch, the records that might extend it: some runs, which may overlap.
struct Candidates {
  struct Run {
    Lane lane;
    Records records;
  };

  std::vector<Run> runs;  ///< By lane.
  bool in_order = true;   ///< The records of each run rise.
  bool distinct = true;   ///< No run holds a record twice.
};

/// How an index gets the keys of a record.
struct IndexKey {
  const Key& key;
  std::uint32_t variable;  ///< The one that the key reads.
  const KeyCounts& counts;
};

class Index {
 public:
  Index() = default;

  /// `records` are in order.
  Index(Records records, const IndexKey& recipe, Evaluation& evaluation);

  std::size_t entries() const { return records_.size(); }

  /// Adds the keys that the records have now. Their former keys stay, and only cost candidates.
  void patch(Records records, const IndexKey& recipe, Evaluation& evaluation);

  /// A wild tuple gets `all` the records, and every tuple gets the wild records.
  Candidates probe(const KeyColumn& keys, std::size_t lanes,
                   const std::array<Records, 2>& all) const;

  void persist(storage::Archive& archive) {
    archive(is_ordered_, has_one_key_each_, wild_, shift_, directory_, hashes_, records_, places_,
            patched_);
  }

 private:
  class Builder;

  std::size_t slot_of(std::uint32_t hash) const { return std::uint64_t{hash} >> shift_; }
  Records find(const KeyEntry& key) const;

  bool is_ordered_ = false;
  bool has_one_key_each_ = true;
  std::vector<RecordId> wild_;

  unsigned shift_ = 0;
  storage::Buffer<std::uint32_t> directory_;
  storage::Buffer<std::uint32_t> hashes_;
  storage::Buffer<RecordId> records_;
  storage::Buffer<std::uint64_t> places_;  // if ordered

  storage::SortedPairs<std::uint32_t, RecordId> patched_;  // by hash, whatever their place
};

}  // namespace crosscheck::scheduler
