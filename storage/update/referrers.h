// Links, backwards: for each label, the entries that link to it.
#pragma once

#include <span>

#include "storage/corpus/corpus.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::storage {

class Referrers {
 public:
  /// Indexes the rows that the corpus has gained since the last call; at first, all of them.
  void catch_up(const Corpus& corpus);

  /// Calls `visit` with the first row of each entry that exists and links to the label.
  template <class Visit>
  void for_each(const Corpus& corpus, LabelId label, Visit visit) const {
    for (const std::span<const RowId> entries : {bulk_[label], recent_[label]}) {
      for (const RowId entry : entries) {
        if (corpus.row(entry).is_removed == 0) {
          visit(entry);
        }
      }
    }
  }

  void persist(Archive& archive) { archive(bulk_, recent_, rows_indexed_); }

 private:
  // Adding moves what is there, so new links gather in a small table of their own.
  SortedPairs<LabelId, RowId> bulk_;
  SortedPairs<LabelId, RowId> recent_;
  std::uint32_t rows_indexed_ = 1;
};

}  // namespace crosscheck::storage
