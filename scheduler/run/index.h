// Records by key. Built on all threads, then frozen; any thread may probe it.
//
// Entries are sorted by the top 32 bits of the hash, then by place if the key is ordered, then by
// record, under a directory of the hash's first bits. Keys that collide only cost a candidate.
#pragma once

#include <cstdint>
#include <vector>

#include "scheduler/run/evaluation.h"
#include "scheduler/run/tuples.h"
#include "storage/values/buffer.h"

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

class Index {
 public:
  /// `records` are in order, and must outlive the index. `key` reads `variable`.
  Index(Records records, const Key& key, std::uint32_t variable, const KeyCounts& counts,
        Evaluation& evaluation);

  std::size_t entries() const { return records_.size(); }

  /// A wild tuple gets all the records, and every tuple gets the wild records.
  Candidates probe(const KeyColumn& keys, std::size_t lanes) const;

 private:
  class Builder;

  std::size_t slot_of(std::uint32_t hash) const { return std::uint64_t{hash} >> shift_; }
  Records find(const KeyEntry& key) const;

  Records all_;
  bool is_ordered_;
  bool has_one_key_each_ = true;
  std::vector<RecordId> wild_;

  unsigned shift_ = 0;
  storage::Buffer<std::uint32_t> directory_;
  storage::Buffer<std::uint32_t> hashes_;
  storage::Buffer<RecordId> records_;
  storage::Buffer<std::uint64_t> places_;  // if ordered
};

}  // namespace crosscheck::scheduler
