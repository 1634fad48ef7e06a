// Where something stands in a file: as its reader counts, and as a person does.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace crosscheck::storage {

/// The bytes from `begin` up to, but not including, `end`.
struct Range {
  std::size_t begin = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - begin; }
  std::string_view in(std::string_view text) const { return text.substr(begin, size()); }
  bool operator==(const Range&) const = default;
};

/// Both count from 1. A column is a code point of a text, or a cell of a worksheet.
struct Point {
  std::uint32_t line = 1;
  std::uint32_t column = 1;

  /// Where it is once the text from `from` on, which holds it, starts at `to` instead.
  Point moved(Point from, Point to) const {
    return {line - from.line + to.line,
            line == from.line ? column - from.column + to.column : column};
  }

  bool operator==(const Point&) const = default;
};

/// `end` is just past the last character or cell.
struct Region {
  Point start;
  Point end;
};

}  // namespace crosscheck::storage
