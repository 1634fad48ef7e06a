// The order of a corpus's rows by path, and then by position. The numbers of rows depend on the
// timing of threads and on the history of updates, so whatever is printed goes by this instead.
#pragma once

#include <cstdint>
#include <vector>

#include "storage/corpus/corpus.h"

namespace crosscheck::storage {

/// Holds until the corpus changes. Any threads may use it at once.
class RowOrder {
 public:
  explicit RowOrder(const Corpus& corpus);

  /// How many rows come before this one. Requires that it is not removed.
  std::uint32_t rank(RowId row) const;

  void sort(std::vector<RowId>& rows) const;

 private:
  struct Run {
    std::uint32_t first_row;
    std::uint32_t first_rank;
  };

  std::vector<Run> runs_;  // by row
};

}  // namespace crosscheck::storage
