#include "storage/readers/text/cutting.h"

#include <algorithm>
#include <cstdint>

#include <oneapi/tbb/parallel_for.h>

#include "storage/values/buffer.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

std::vector<Range> cut_into_pieces(std::string_view text, Range run,
                                   std::span<const std::size_t> boundaries, Cutting cutting) {
  const auto first = std::ranges::upper_bound(boundaries, run.begin);
  boundaries = {first, std::ranges::lower_bound(first, boundaries.end(), run.end)};

  // The chance of a cut after a record is in proportion to its size.
  Buffer<std::uint8_t> is_chosen(boundaries.size());
  tbb::parallel_for(std::size_t{0}, cutting.follows_content ? boundaries.size() : 0,
                    [&](std::size_t i) {
                      const Range record{i == 0 ? run.begin : boundaries[i - 1], boundaries[i]};
                      const std::uint64_t draw =
                          (hash_bytes(record.in(text)) >> 32U) * cutting.piece_bytes >> 32U;
                      is_chosen[i] = draw < record.size() ? 1 : 0;
                    });

  // The bounds are for records that are all alike, and so would be all chosen or none.
  const std::size_t least = cutting.piece_bytes / 8;
  const std::size_t most = cutting.piece_bytes * (cutting.follows_content ? 4 : 1);
  std::vector<Range> pieces{run};
  for (std::size_t i = 0; i < boundaries.size(); ++i) {
    if (boundaries[i] - pieces.back().begin >= (is_chosen[i] != 0 ? least : most)) {
      pieces.back().end = boundaries[i];
      pieces.push_back({boundaries[i], run.end});
    }
  }
  return pieces;
}

Skeleton::Skeleton(std::string_view text, std::span<const Range> gaps) : shifts_{{0, 0}} {
  std::size_t copied = 0;
  for (const Range gap : gaps) {
    bytes += Range{copied, gap.begin}.in(text);
    copied = gap.end;
    shifts_.push_back({bytes.size(), copied - bytes.size()});
  }
  bytes += text.substr(copied);
}

std::size_t Skeleton::original(std::size_t offset) const {
  return offset + std::ranges::upper_bound(shifts_, offset, {}, &Shift::from)[-1].by;
}

}  // namespace crosscheck::storage
