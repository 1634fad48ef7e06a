// Gives each record its content, after those that it refers to.
//
// A record whose type declares `id string` is equal only to itself, so its content is known before
// its fields are; that is what lets such records link in cycles. A nested copy of one, written just
// as the first with that ID, counts as the same record.
#pragma once

#include <vector>

#include "storage/corpus.h"

namespace crosscheck::storage {

using RowsByType = std::vector<std::vector<RowId>>;

/// Returns whether a link dangles. Throws InputError for a cycle that no `id` field breaks.
bool resolve(Corpus& corpus, const RowsByType& rows);

}  // namespace crosscheck::storage
