// Finds the brackets of JSON text that lie outside strings, 64 bytes at a time. That is enough to
// tell where records start and end, which simdjson's tree does not say.
//
// It checks nothing. The text must be followed by PaddedText::padding zero bytes.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace crosscheck::storage::json {

/// A bit for each byte of a block of text.
struct Marks {
  static constexpr std::size_t width = 64;

  std::uint64_t opening = 0;
  std::uint64_t closing = 0;
  std::uint64_t in_string = 0;
};

class BlockScanner {
 public:
  BlockScanner(std::string_view text, std::size_t offset, bool in_string);

  /// The marks of the next block, with the brackets inside strings too.
  Marks next();

 private:
  std::uint64_t escaped_bytes(std::uint64_t backslashes);

  const char* next_;
  std::uint64_t in_string_;  // all bits or none
  bool first_is_escaped_ = false;
};

class Brackets {
 public:
  Brackets(std::string_view text, std::size_t offset, bool in_string)
      : scanner_(text, offset, in_string), size_(text.size()), block_(offset) {
    load();
  }

  /// Moves to the next bracket. Returns false at the end of the text.
  bool next() {
    while (ahead_ == 0) {
      if (block_ + Marks::width >= size_) {
        return false;
      }
      block_ += Marks::width;
      load();
    }
    bit_ = ahead_ & -ahead_;
    ahead_ ^= bit_;
    return true;
  }

  bool opens() const { return (marks_.opening & bit_) != 0; }
  std::size_t offset() const { return block_ + static_cast<std::size_t>(std::countr_zero(bit_)); }

 private:
  void load() {
    marks_ = scanner_.next();
    ahead_ = (marks_.opening | marks_.closing) & ~marks_.in_string;
  }

  BlockScanner scanner_;
  std::size_t size_;
  std::size_t block_;
  Marks marks_;
  std::uint64_t ahead_ = 0;
  std::uint64_t bit_ = 0;
};

/// What a stretch of text does to a scan, worked out without knowing what came before it.
struct Stretch {
  bool flips_string = false;
  std::array<std::ptrdiff_t, 2> depth_change{};  ///< By whether it starts inside a string.
};

/// `length` is a multiple of the block width, and the stretch lies within the text.
Stretch summarize(std::string_view text, std::size_t offset, std::size_t length);

}  // namespace crosscheck::storage::json
