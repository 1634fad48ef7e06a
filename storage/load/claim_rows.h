// Takes the rows that loading has appended into the corpus, on all threads.
#pragma once

#include "storage/corpus/corpus.h"
#include "storage/load/resolve.h"

namespace crosscheck::storage {

/// Makes each row of a piece one of its file, gives each label its owner, and lists the repeats.
/// Returns those rows, by path and then position.
RowsByType claim_rows(Corpus& corpus);

}  // namespace crosscheck::storage
