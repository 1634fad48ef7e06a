// The pairs for which an edge's predicate is not false, by either end.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "scheduler/run/tuples.h"
#include "storage/values/buffer.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::scheduler {

using RecordPair = std::pair<RecordId, RecordId>;

/// For each record, others: a frozen run, and one of patches. Each run is in order.
class Adjacency {
 public:
  Adjacency() = default;

  /// `pairs` are distinct. With `reversed`, each leads from its second record to its first.
  Adjacency(std::span<const RecordPair> pairs, bool reversed, std::size_t records);

  std::array<Records, 2> operator[](RecordId record) const {
    const auto number = static_cast<std::size_t>(record);
    return {number + 1 < starts_.size()
                ? Records(others_.data() + starts_[number], others_.data() + starts_[number + 1])
                : Records(),
            patched_[record]};
  }

  bool contains(RecordId record, RecordId other) const {
    return std::ranges::any_of((*this)[record],
                               [=](Records run) { return std::ranges::binary_search(run, other); });
  }

  void patch(std::span<const RecordPair> pairs, bool reversed);

  void persist(storage::Archive& archive) { archive(starts_, others_, patched_); }

 private:
  storage::Buffer<std::uint32_t> starts_;
  storage::Buffer<RecordId> others_;
  storage::SortedPairs<RecordId, RecordId> patched_;
};

struct EdgeList {
  Adjacency forward;
  Adjacency backward;
  bool needs_recheck = false;  ///< The predicate faulted for some pair.
  bool is_too_dense = false;   ///< It holds nothing, and must not be walked.

  /// What the plans that patch it were made from.
  std::vector<double> estimates{};

  void persist(storage::Archive& archive) {
    archive(forward, backward, needs_recheck, is_too_dense, estimates);
  }
};

}  // namespace crosscheck::scheduler
