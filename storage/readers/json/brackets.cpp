#include "storage/readers/json/brackets.h"

#include "ir/base/byte_block.h"

namespace crosscheck::storage::json {
namespace {

/// Sets each bit that has an odd number of bits at or below it.
std::uint64_t running_parity(std::uint64_t bits) {
  for (std::size_t shift = 1; shift < Marks::width; shift *= 2) {
    bits ^= bits << shift;
  }
  return bits;
}

constexpr std::size_t last_bit = Marks::width - 1;

}  // namespace

BlockScanner::BlockScanner(std::string_view text, std::size_t offset, bool in_string)
    : next_(text.data() + offset), in_string_(in_string ? ~std::uint64_t{0} : 0) {
  for (; offset > 0 && text[offset - 1] == '\\'; --offset) {
    first_is_escaped_ = !first_is_escaped_;
  }
}

Marks BlockScanner::next() {
  const ir::ByteBlock<Marks::width> block(next_);
  next_ += Marks::width;

  Marks marks;
  marks.opening = block.equal('{', '[');
  marks.closing = block.equal('}', ']');
  const std::uint64_t quotes = block.equal('"') & ~escaped_bytes(block.equal('\\'));
  marks.in_string = running_parity(quotes) ^ in_string_;
  in_string_ = -(marks.in_string >> last_bit);
  return marks;
}

std::uint64_t BlockScanner::escaped_bytes(std::uint64_t backslashes) {
  std::uint64_t escaped = first_is_escaped_ ? 1 : 0;
  first_is_escaped_ = false;
  for (backslashes &= ~escaped; backslashes != 0;) {
    const std::uint64_t backslash = backslashes & -backslashes;
    first_is_escaped_ = backslash >> last_bit != 0;
    escaped |= backslash << 1U;
    backslashes &= ~(backslash | escaped);
  }
  return escaped;
}

Stretch summarize(std::string_view text, std::size_t offset, std::size_t length) {
  Stretch stretch;
  BlockScanner scanner(text, offset, false);
  for (std::size_t done = 0; done < length; done += Marks::width) {
    const Marks marks = scanner.next();
    const auto change = [&](std::uint64_t outside) {
      return std::popcount(marks.opening & outside) - std::popcount(marks.closing & outside);
    };
    stretch.depth_change[0] += change(~marks.in_string);
    stretch.depth_change[1] += change(marks.in_string);
    stretch.flips_string = marks.in_string >> last_bit != 0;
  }
  return stretch;
}

}  // namespace crosscheck::storage::json
