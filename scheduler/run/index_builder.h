// Builds an index by a radix sort in two passes. Blocks of records split their entries into
// partitions by hash; then each partition, small enough for the cache, is sorted by itself.
#pragma once

#include "scheduler/run/index.h"

namespace crosscheck::scheduler {

/// On all threads. `records` are in order.
FrozenIndex build_index(Records records, const IndexKey& recipe, KeySource& evaluation);

}  // namespace crosscheck::scheduler
