// Memory for many arrays that threads make at the same time, and that are all freed at once. Where
// they add up to much, they lie in huge pages, which small arrays from the heap never do.
#pragma once

#include <algorithm>
#include <cstddef>
#include <mutex>
#include <span>
#include <vector>

#include "storage/values/buffer.h"

namespace crosscheck::storage {

template <class T>
class SharedArena {
 public:
  /// The items are zero. Any thread may call it.
  std::span<T> take(std::size_t count) {
    constexpr std::size_t largest_block = (std::size_t{4} << 20U) / sizeof(T);
    const std::scoped_lock lock(mutex_);
    if (blocks_.empty() || used_ + count > blocks_.back().size()) {
      const std::size_t usual =
          blocks_.empty() ? 0 : std::min(8 * blocks_.back().size(), largest_block);
      blocks_.emplace_back(std::max(count, usual));
      used_ = 0;
    }
    used_ += count;
    return {blocks_.back().data() + used_ - count, count};
  }

 private:
  std::mutex mutex_;
  std::vector<Buffer<T>> blocks_;
  std::size_t used_ = 0;  // of the last
};

}  // namespace crosscheck::storage
