// What the scheduler needs from an evaluator. Any threads may call it at once.
#pragma once

#include <bitset>
#include <cstdint>
#include <limits>
#include <vector>

#include "scheduler/keys/key.h"
#include "scheduler/plan/hoist.h"
#include "scheduler/run/tuples.h"
#include "storage/values/archive.h"
#include "storage/values/hash.h"

namespace crosscheck::scheduler {

/// A probe meets the entries that are placed in its range; an entry is placed at its `low`.
struct KeyRange {
  std::uint64_t low = 0;
  std::uint64_t high = std::numeric_limits<std::uint64_t>::max();
};

struct KeyEntry {
  storage::Hash hash;
  std::uint32_t range;  ///< Among those of its column.
  Lane lane;
};

/// The keys of a batch of tuples.
struct KeyColumn {
  std::vector<KeyEntry> entries;  ///< In no order. Those of a lane that matches all keys are void.
  std::vector<KeyRange> ranges{KeyRange()};  ///< The first holds every place.
  std::bitset<batch_size> matches_all_keys;  ///< The lanes whose keys could not be computed.
};

/// About how often each key came up in a sample, by which KeyKind::rarest and prefix choose.
class KeyCounts {
 public:
  void add(storage::Hash hash) {
    counts_.resize(slots);
    ++counts_[hash % slots];
  }

  std::uint32_t operator[](storage::Hash hash) const {
    return counts_.empty() ? 0 : counts_[hash % slots];
  }

  void persist(storage::Archive& archive) { archive(counts_); }

 private:
  static constexpr std::size_t slots = 1 << 15;

  std::vector<std::uint32_t> counts_;
};

/// All that an index needs.
class KeySource {
 public:
  virtual ~KeySource() = default;

  virtual void keys(const Key& key, const Tuples& tuples, const KeyCounts& counts,
                    KeyColumn& column) = 0;
};

class Evaluation : public KeySource {
 public:
  /// Drops the tuples for which a condition is false, and marks the batch if one faulted.
  virtual void drop_false(ir::Operands conditions, Tuples& tuples) = 0;

  /// Pairs each tuple with its part of a tile, which holds at most a batch of records, and narrows
  /// the runs to the records for which no condition is false. These go to `kept`.
  virtual void sweep(const Hoisted& hoisted, const Tuples& tuples, Records tile,
                     std::span<Run> runs, std::vector<RecordId>& kept) = 0;

  /// Adds all that the key would choose among.
  virtual void count_keys(const Key& key, const Tuples& tuples, KeyCounts& counts) = 0;
};

}  // namespace crosscheck::scheduler
