// Gives the requirements their RecordIds: sorts them by label, once, for all later comparisons.
#pragma once

#include "storage/corpus.h"
#include "storage/load/resolve.h"

namespace crosscheck::storage {

/// Fills in the corpus's `requirement_rows` and `requirements_of_type`. Needs no contents.
void number_requirements(Corpus& corpus, const RowsByType& rows);

}  // namespace crosscheck::storage
