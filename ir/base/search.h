// A binary search in a sorted sequence that has positions but no iterators.
#pragma once

#include <compare>
#include <cstddef>
#include <optional>

namespace crosscheck::ir {

/// `compare(position)` tells how the item there stands to the wanted one. Its last call is for the
/// position that is returned.
template <class Compare>
std::optional<std::size_t> search_positions(std::size_t begin, std::size_t end, Compare compare) {
  while (begin < end) {
    const std::size_t middle = begin + (end - begin) / 2;
    const std::strong_ordering order = compare(middle);
    if (std::is_eq(order)) {
      return middle;
    }
    if (std::is_lt(order)) {
      begin = middle + 1;
    } else {
      end = middle;
    }
  }
  return std::nullopt;
}

}  // namespace crosscheck::ir
