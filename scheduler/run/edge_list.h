// The pairs for which an edge's predicate is not false, by either end. Frozen once made.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <utility>

#include "scheduler/run/tuples.h"
#include "storage/values/buffer.h"

namespace crosscheck::scheduler {

using RecordPair = std::pair<RecordId, RecordId>;

/// For each record, a sorted run of others.
class Adjacency {
 public:
  /// `pairs` are distinct. With `reversed`, each leads from its second record to its first.
  Adjacency(std::span<const RecordPair> pairs, bool reversed, std::size_t records);

  Records operator[](RecordId record) const {
    const std::uint32_t* start = &starts_[static_cast<std::size_t>(record)];
    return {others_.data() + start[0], others_.data() + start[1]};
  }

 private:
  storage::Buffer<std::uint32_t> starts_;
  storage::Buffer<RecordId> others_;
};

struct EdgeList {
  EdgeList(std::span<const RecordPair> pairs, std::size_t records, bool any_doubtful)
      : forward(pairs, false, records), backward(pairs, true, records), doubtful(any_doubtful) {}

  bool contains(RecordId from, RecordId to) const {
    return std::ranges::binary_search(forward[from], to);
  }

  Adjacency forward;
  Adjacency backward;
  bool doubtful;  ///< The predicate faulted for some pair.
};

}  // namespace crosscheck::scheduler
