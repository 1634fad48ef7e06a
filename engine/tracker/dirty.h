// Which requirements a rule can tell from what they were before an update.
//
// Old contents are still there, so a changed requirement is compared with its former self along
// just the paths that the rule reads. A record with an `id` field is revised in place, and those
// that reach it look the same as before; they are found by following the paths backwards from it.
#pragma once

#include <vector>

#include "ir/passes/reads.h"
#include "storage/update/propagate.h"

namespace crosscheck::engine {

/// The result is sorted, and includes the requirements that came or went.
std::vector<storage::RecordId> find_dirty(const ir::Reads& reads, const storage::Corpus& corpus,
                                          const storage::Referrers& referrers,
                                          const storage::Propagated& changes);

}  // namespace crosscheck::engine
