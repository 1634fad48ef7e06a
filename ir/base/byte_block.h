// Tests many bytes of a text at once. Each test gives a bit for each byte, the first byte lowest.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace crosscheck::ir {

/// Requires `size` readable bytes at its address, also where the text ends before them.
template <std::size_t size>
class ByteBlock {
  static_assert(size % 16 == 0 && size <= 64);

 public:
  static constexpr std::size_t width = size;

  explicit ByteBlock(const char* bytes) : bytes_(bytes) {}

#ifdef __SSE2__
  /// The bytes that equal any of `wanted`.
  template <class... Chars>
  std::uint64_t equal(Chars... wanted) const {
    return test([=](__m128i part) { return (_mm_cmpeq_epi8(part, _mm_set1_epi8(wanted)) | ...); });
  }

  /// The bytes that are less than `limit` as signed numbers, as all outside ASCII are than 0.
  std::uint64_t below(signed char limit) const {
    return test([=](__m128i part) { return _mm_cmplt_epi8(part, _mm_set1_epi8(limit)); });
  }
#else
  template <class... Chars>
  std::uint64_t equal(Chars... wanted) const {
    return test([=](char byte) { return ((byte == wanted) || ...); });
  }

  std::uint64_t below(signed char limit) const {
    return test([=](char byte) { return static_cast<signed char>(byte) < limit; });
  }
#endif

  /// Both ends are ASCII, and count.
  std::uint64_t between(char first, char last) const {
    return below(static_cast<signed char>(last + 1)) & ~below(static_cast<signed char>(first));
  }

  std::uint64_t outside_ascii() const { return below(0); }

  /// The bytes of UTF-8 that do not start a character.
  std::uint64_t continuations() const { return below(-0x40); }

 private:
  template <class Test>
  std::uint64_t test(Test passes) const {
    std::uint64_t bits = 0;
#ifdef __SSE2__
    for (std::size_t i = 0; i < size; i += sizeof(__m128i)) {
      const __m128i part = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes_ + i));
      bits |= std::uint64_t{static_cast<unsigned>(_mm_movemask_epi8(passes(part)))} << i;
    }
#else
    for (std::size_t i = 0; i < size; ++i) {
      bits |= std::uint64_t{passes(bytes_[i]) ? 1U : 0U} << i;
    }
#endif
    return bits;
  }

  const char* bytes_;
};

/// The lowest `count` bits, or all if there are fewer.
constexpr std::uint64_t first_bits(std::size_t count) {
  return count >= 64 ? ~std::uint64_t{0} : (std::uint64_t{1} << count) - 1;
}

}  // namespace crosscheck::ir
