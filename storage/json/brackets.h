// Finds the brackets of JSON text that lie outside strings, 64 bytes at a time. That is enough to
// tell where records start and end, and on which lines, which simdjson's tree does not say.
//
// It checks nothing. The text must be followed by FileText::padding zero bytes.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace crosscheck::storage::json {

/// A place in the text, and what a scan must know to start there.
struct Cursor {
  std::size_t offset = 0;
  std::size_t line = 1;
  bool in_string = false;
};

/// A bit for each byte of a block of text.
struct Marks {
  static constexpr std::size_t width = 64;

  std::uint64_t opening = 0;
  std::uint64_t closing = 0;
  std::uint64_t line_break = 0;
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
  Brackets(std::string_view text, Cursor start)
      : scanner_(text, start.offset, start.in_string),
        size_(text.size()),
        block_(start.offset),
        line_(start.line) {
    load();
  }

  /// Moves to the next bracket. Returns false at the end of the text.
  bool next() {
    while (ahead_ == 0) {
      if (block_ + Marks::width >= size_) {
        return false;
      }
      line_ += static_cast<std::size_t>(std::popcount(marks_.line_break));
      block_ += Marks::width;
      load();
    }
    bit_ = ahead_ & -ahead_;
    ahead_ ^= bit_;
    return true;
  }

  bool opens() const { return (marks_.opening & bit_) != 0; }
  std::size_t offset() const { return block_ + static_cast<std::size_t>(std::countr_zero(bit_)); }
  std::size_t line() const {
    return line_ + static_cast<std::size_t>(std::popcount(marks_.line_break & (bit_ - 1)));
  }

 private:
  void load() {
    marks_ = scanner_.next();
    ahead_ = (marks_.opening | marks_.closing) & ~marks_.in_string;
  }

  BlockScanner scanner_;
  std::size_t size_;
  std::size_t block_;
  std::size_t line_;  // at the start of the block
  Marks marks_;
  std::uint64_t ahead_ = 0;
  std::uint64_t bit_ = 0;
};

/// What a stretch of text does to a scan, worked out without knowing what came before it.
struct Stretch {
  std::size_t line_breaks = 0;
  bool flips_string = false;
  std::array<std::ptrdiff_t, 2> depth_change{};  ///< By whether it starts inside a string.
};

/// `length` is a multiple of the block width, and the stretch lies within the text.
Stretch summarize(std::string_view text, std::size_t offset, std::size_t length);

}  // namespace crosscheck::storage::json
