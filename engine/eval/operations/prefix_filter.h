// The prefix filter: signatures of sets, such that two sets share one if they are similar enough.
//
// A set of n members reaches similarity t only with sets that share at least m = ceil(t * n) of
// them. With all members in one order, rarest first, the first shared member is then among its
// first n - m + 1, and the second among its first n - m + 2. Pairs of those are far rarer than
// single members, but too many for a large set; so small sets meet by pairs, and the others by
// members.
#pragma once

#include <compare>
#include <cstdint>
#include <span>
#include <vector>

#include "storage/values/hash.h"

namespace crosscheck::engine {

struct RankedMember {
  std::uint32_t count;  ///< Any number that is the same wherever the member occurs.
  storage::Hash hash;

  auto operator<=>(const RankedMember&) const = default;
};

/// Reorders `members` and overwrites `signatures`. `threshold` is above zero.
void prefix_signatures(std::span<RankedMember> members, double threshold,
                       std::vector<storage::Hash>& signatures);

}  // namespace crosscheck::engine
