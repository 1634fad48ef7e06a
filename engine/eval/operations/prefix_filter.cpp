#include "engine/eval/operations/prefix_filter.h"

#include <algorithm>

namespace crosscheck::engine {
namespace {

/// Divides just as the similarity does, so that rounding cannot tell the two apart.
bool reaches(std::size_t shared, std::size_t all, double threshold) {
  return static_cast<double>(shared) / static_cast<double>(all) >= threshold;
}

}  // namespace

void prefix_signatures(std::span<RankedMember> members, double threshold,
                       std::vector<storage::Hash>& signatures) {
  signatures.clear();
  const std::size_t size = members.size();
  if (size == 0 || threshold > 1) {
    return;
  }

  std::size_t least_shared = size;
  while (reaches(least_shared - 1, size, threshold)) {
    --least_shared;
  }
  const std::size_t prefix = size - least_shared + 1;
  std::ranges::sort(members);

  constexpr double longest_paired_prefix = 10;
  const auto large =
      static_cast<std::size_t>(longest_paired_prefix / std::max(1 - threshold, 0.01));
  if (least_shared == 1 || reaches(size, large, threshold)) {
    for (const RankedMember& member : members.first(prefix)) {
      signatures.push_back(member.hash);
    }
  }
  if (size < large) {
    for (std::size_t second = 1; second < std::min(size, prefix + 1); ++second) {
      for (const RankedMember& first : members.first(second)) {
        signatures.push_back(storage::hash_combine(first.hash, members[second].hash));
      }
    }
  }
}

}  // namespace crosscheck::engine
