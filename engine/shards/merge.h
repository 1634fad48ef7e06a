// Puts together what all the shards of a check have found.
#pragma once

#include <vector>

#include "engine/shards/shard_file.h"

struct crosscheck::ShardFiles::Contents {
  std::vector<engine::ShardFile> files;  ///< By index.
};

namespace crosscheck::engine {

/// In place of Tracker::check, and with the same result. Throws InputError, above all if the
/// tracker was loaded from other inputs than the shards were.
void merge_shards(const ShardFiles& shards, Tracker& tracker);

}  // namespace crosscheck::engine
