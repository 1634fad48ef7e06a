#include "storage/corpus/row_order.h"

#include <algorithm>

#include "storage/values/sorted_pairs.h"

namespace crosscheck::storage {

RowOrder::RowOrder(const Corpus& corpus) {
  std::vector<const File*> files;
  for (const File& file : corpus.files) {
    files.push_back(&file);
  }
  std::ranges::sort(files, {}, [](const File* file) { return std::string_view(file->path); });

  std::uint32_t rank = 0;
  for (const File* file : files) {
    for (const Piece& piece : file->pieces) {
      for (const RowRange rows : piece.rows) {
        runs_.push_back({rows.begin, rank});
        rank += rows.end - rows.begin;
      }
    }
  }
  std::ranges::sort(runs_, {}, &Run::first_row);
}

std::uint32_t RowOrder::rank(RowId row) const {
  const auto number = static_cast<std::uint32_t>(row);
  const Run& run = std::ranges::upper_bound(runs_, number, {}, &Run::first_row)[-1];
  return run.first_rank + (number - run.first_row);
}

void RowOrder::sort(std::vector<RowId>& rows) const {
  std::vector<PackedPair> ranked(rows.size());
  std::ranges::transform(rows, ranked.begin(),
                         [&](RowId row) { return pack_pair(rank(row), row); });
  sort_numbers(ranked);
  std::ranges::transform(ranked, rows.begin(),
                         [](PackedPair pair) { return RowId{static_cast<std::uint32_t>(pair)}; });
}

}  // namespace crosscheck::storage
