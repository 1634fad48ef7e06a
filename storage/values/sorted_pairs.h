// A multimap of 32-bit numbers in two flat arrays, which takes new pairs a batch at a time.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "storage/values/buffer.h"

namespace crosscheck::storage {

/// A key in the upper half, and a value in the lower.
using PackedPair = std::uint64_t;

template <class Key, class Value>
constexpr PackedPair pack_pair(Key key, Value value) {
  return std::uint64_t{static_cast<std::uint32_t>(key)} << 32U | static_cast<std::uint32_t>(value);
}

/// On all threads.
void sort_numbers(std::span<std::uint64_t> numbers);

template <class Key, class Value>
class SortedPairs {
 public:
  std::size_t size() const { return keys_.size(); }
  bool empty() const { return keys_.empty(); }

  /// In order.
  std::span<const Value> operator[](Key key) const {
    const auto [first, last] = std::equal_range(keys_.begin(), keys_.end(), key);
    return {values_.data() + (first - keys_.begin()), static_cast<std::size_t>(last - first)};
  }

  /// Adds those that are new. It reorders `pairs`, and moves the old pairs that sort after them.
  void add(std::span<PackedPair> pairs) {
    sort_numbers(pairs);
    auto end = std::unique(pairs.begin(), pairs.end());
    if (!empty()) {
      end = std::remove_if(pairs.begin(), end, [&](PackedPair pair) {
        return std::ranges::binary_search((*this)[key_of(pair)], value_of(pair));
      });
    }

    std::size_t old = size();
    std::size_t target = old + static_cast<std::size_t>(end - pairs.begin());
    keys_.grow_to(target);
    values_.grow_to(target);
    while (target > old) {
      const PackedPair pair = old > 0 && at(old - 1) > end[-1] ? at(--old) : *--end;
      keys_[--target] = key_of(pair);
      values_[target] = value_of(pair);
    }
  }

  PackedPair at(std::size_t index) const { return pack_pair(keys_[index], values_[index]); }

  void persist(Archive& archive) { archive(keys_, values_); }

 private:
  static Key key_of(PackedPair pair) { return static_cast<Key>(pair >> 32U); }
  static Value value_of(PackedPair pair) {
    return static_cast<Value>(static_cast<std::uint32_t>(pair));
  }

  Buffer<Key> keys_;
  Buffer<Value> values_;
};

}  // namespace crosscheck::storage
