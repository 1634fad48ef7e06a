// Works out the fields of a batch of records from their tape, a column at a time.
#pragma once

#include <atomic>
#include <limits>
#include <span>
#include <vector>

#include "storage/corpus/corpus.h"

namespace crosscheck::storage {

/// The content of a row that is still to be worked out.
inline constexpr ContentId unresolved{std::numeric_limits<std::uint32_t>::max()};

/// Fills the table's rows from `first` on with the fields of `rows`, which are of one type, and
/// returns a hash of each. All that they refer to must have its content. Any thread may call it.
///
/// A dangling link reads as null, is left out of a collection, and sets `saw_dangling_link`.
std::vector<Hash> fill_contents(Corpus& corpus, std::span<const RowId> rows, ContentId first,
                                std::atomic<bool>& saw_dangling_link);

}  // namespace crosscheck::storage
