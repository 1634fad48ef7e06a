#include "storage/update/referrers.h"

#include <utility>

namespace crosscheck::storage {

void Referrers::catch_up(const Corpus& corpus) {
  const auto end = static_cast<std::uint32_t>(corpus.rows.size());
  Buffer<PackedPair> links;
  RowId entry = RowId::none;
  RowRange{std::exchange(rows_indexed_, end), end}.for_each([&](RowId row) {
    entry = corpus.row(row).is_nested != 0 ? entry : row;
    corpus.for_each_reference(row, [&](std::size_t /*field*/, Cell cell) {
      if (!tape::is_nested(cell)) {
        links.push_back(pack_pair(tape::linked_label(cell), entry));
      }
    });
  });

  constexpr std::size_t share_of_recent = 32;
  if (recent_.size() + links.size() <= bulk_.size() / share_of_recent) {
    recent_.add(links);
    return;
  }
  for (std::size_t i = 0; i < recent_.size(); ++i) {
    links.push_back(recent_.at(i));
  }
  bulk_.add(links);
  recent_ = {};
}

}  // namespace crosscheck::storage
