// Puts together what all the shards of a check have found.
#pragma once

#include <vector>

#include "engine/persist/shards/shard_file.h"
#include "engine/tracker/first_check.h"

struct crosscheck::ShardFiles::Contents {
  std::vector<engine::ShardFile> files;  ///< By index.
};

namespace crosscheck::engine {

/// Gives the same as `check_all` would. Throws InputError, above all if the corpus was loaded from
/// other inputs than the shards were.
TrackedState merge_shards(const ShardFiles& shards, const LoadedCorpus& loaded,
                          const WaiverTable& waivers, const Blocker& blocker, Observer& observer);

}  // namespace crosscheck::engine
