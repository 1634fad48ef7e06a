// One of several parts of the requirements, which machines that never talk agree on.
#pragma once

#include <cstdint>

#include "storage/corpus/requirements.h"
#include "storage/values/hash.h"

namespace crosscheck::scheduler {

struct Share {
  std::uint32_t index = 0;  ///< From 0.
  std::uint32_t count = 1;

  bool is_whole() const { return count == 1; }

  /// Of each `count` adjacent records, every share gets one. Which one changes from run to run of
  /// them, so that no share gets all of a kind that the data repeats at intervals.
  bool holds(storage::RecordId record) const {
    const auto number = static_cast<std::uint32_t>(record);
    return is_whole() ||
           (number + (storage::hash_combine(1, number / count) >> 32U)) % count == index;
  }

  bool operator==(const Share&) const = default;
};

}  // namespace crosscheck::scheduler
