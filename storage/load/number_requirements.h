// Gives the requirements their RecordIds: sorts them by label, once, for all later comparisons.
#pragma once

#include "storage/corpus/corpus.h"
#include "storage/load/resolve.h"

namespace crosscheck::storage {

/// Fills in the corpus's requirements, but for their contents, which it does not need.
void number_requirements(Corpus& corpus, const RowsByType& rows);

}  // namespace crosscheck::storage
