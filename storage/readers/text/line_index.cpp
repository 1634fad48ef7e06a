#include "storage/readers/text/line_index.h"

#include <bit>

#include <oneapi/tbb/parallel_for.h>

#include "ir/text/byte_block.h"

namespace crosscheck::storage {

Point point_after(std::string_view text, Range passed, Point point) {
  using Block = ir::ByteBlock<64>;
  for (std::size_t at = passed.begin; at < passed.end; at += Block::width) {
    const char* bytes = text.data() + at;
    const Block block(bytes);
    const std::uint64_t within = ir::first_bits(passed.end - at);
    std::uint64_t characters = ~block.continuations() & within;

    if (std::uint64_t breaks = block.equal('\n', '\r') & within; breaks != 0) {
      breaks &= ~(block.equal('\r') & Block(bytes + 1).equal('\n'));
      point.line += static_cast<std::uint32_t>(std::popcount(breaks));
      point.column = breaks != 0 ? 1 : point.column;
      characters &= ~ir::first_bits(std::bit_width(breaks));
    }
    point.column += static_cast<std::uint32_t>(std::popcount(characters));
  }
  return point;
}

LineIndex::LineIndex(std::string_view text) : text_(text), points_(text.size() / spacing + 1) {
  // Each stretch is first counted as if it started the text.
  constexpr std::size_t grain = 256;
  tbb::parallel_for(tbb::blocked_range<std::size_t>(1, points_.size(), grain),
                    [&](const tbb::blocked_range<std::size_t>& part) {
                      for (std::size_t i = part.begin(); i < part.end(); ++i) {
                        points_[i] = point_after(text, {(i - 1) * spacing, i * spacing}, Point());
                      }
                    });
  for (std::size_t i = 1; i < points_.size(); ++i) {
    points_[i] = points_[i].moved(Point(), points_[i - 1]);
  }
}

Point LineIndex::point_at(std::size_t offset) const {
  const std::size_t nearest = offset / spacing;
  return point_after(text_, {nearest * spacing, offset}, points_[nearest]);
}

}  // namespace crosscheck::storage
