#include "storage/readers/text/line_index.h"

#include <bit>

#include <oneapi/tbb/parallel_for.h>

#include "ir/base/byte_block.h"

namespace crosscheck::storage {

Point point_after(std::string_view text, Range passed, Point point) {
  using Block = ir::ByteBlock<64>;
  std::size_t line_start = passed.begin;
  for (std::size_t at = passed.begin; at < passed.end; at += Block::width) {
    const char* bytes = text.data() + at;
    const Block block(bytes);
    const std::uint64_t feeds = block.equal('\n');
    const std::uint64_t before_feeds =
        feeds >> 1U | std::uint64_t{bytes[Block::width] == '\n' ? 1U : 0U} << (Block::width - 1);
    const std::uint64_t breaks =
        (feeds | (block.equal('\r') & ~before_feeds)) & ir::first_bits(passed.end - at);
    point.line += static_cast<std::uint32_t>(std::popcount(breaks));
    line_start = breaks != 0 ? at + std::bit_width(breaks) : line_start;
  }

  point.column = line_start > passed.begin ? 1 : point.column;
  for (std::size_t at = line_start; at < passed.end; at += Block::width) {
    const std::uint64_t characters =
        ~Block(text.data() + at).continuations() & ir::first_bits(passed.end - at);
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
