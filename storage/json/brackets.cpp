#include "storage/json/brackets.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace crosscheck::storage::json {
namespace {

/// The bytes of a block that equal `wanted` once the bits of `ignored` are set in both.
std::uint64_t matching(const char* block, char wanted, char ignored = 0) {
  std::uint64_t bits = 0;
#ifdef __SSE2__
  for (std::size_t i = 0; i < Marks::width; i += sizeof(__m128i)) {
    const __m128i bytes = _mm_or_si128(_mm_loadu_si128(reinterpret_cast<const __m128i*>(block + i)),
                                       _mm_set1_epi8(ignored));
    bits |=
        static_cast<std::uint64_t>(_mm_movemask_epi8(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(wanted))))
        << i;
  }
#else
  for (std::size_t i = 0; i < Marks::width; ++i) {
    bits |= static_cast<std::uint64_t>((block[i] | ignored) == wanted) << i;
  }
#endif
  return bits;
}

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
  constexpr char square_to_curly = '{' ^ '[';
  const char* block = next_;
  next_ += Marks::width;

  Marks marks;
  marks.opening = matching(block, '{', square_to_curly);
  marks.closing = matching(block, '}', square_to_curly);
  marks.line_break = matching(block, '\n');
  if (const std::uint64_t returns = matching(block, '\r'); returns != 0) {
    marks.line_break |= returns & ~matching(block + 1, '\n');
  }

  const std::uint64_t quotes = matching(block, '"') & ~escaped_bytes(matching(block, '\\'));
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
    stretch.line_breaks += static_cast<std::size_t>(std::popcount(marks.line_break));
    stretch.flips_string = marks.in_string >> last_bit != 0;
  }
  return stretch;
}

}  // namespace crosscheck::storage::json
