// Turns offsets in a text into lines and columns, so that no parser has to count them. A line ends
// at LF, CR LF or a lone CR. The text must be padded as a FileText is.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "ir/source/source.h"
#include "storage/corpus/region.h"

namespace crosscheck::storage {

/// The point at the end of `passed`, given the one at its beginning.
Point point_after(std::string_view text, Range passed, Point point);

/// Finds any point in constant time. Any threads may use it at once.
class LineIndex {
 public:
  /// The points of offsets that lie this far apart are stored.
  static constexpr std::size_t spacing = 1024;

  /// Counts on all threads.
  explicit LineIndex(std::string_view text);

  std::string_view text() const { return text_; }
  Point point_at(std::size_t offset) const;

  /// For errors at `offset` or after it.
  ir::SourceView source_from(std::string_view path, std::size_t offset) const {
    return {path, text_, offset, point_at(offset).line};
  }

 private:
  std::string_view text_;
  std::vector<Point> points_;
};

/// Finds points faster than an index alone where each offset lies shortly after the one before.
class Locator {
 public:
  explicit Locator(const LineIndex& index) : text_(index.text()), index_(&index) {}

  /// Without an index, it counts from the start whenever an offset lies before the last one.
  explicit Locator(std::string_view text) : text_(text) {}

  Point operator()(std::size_t offset) {
    if (index_ != nullptr && (offset < offset_ || offset - offset_ > LineIndex::spacing)) {
      point_ = index_->point_at(offset);
    } else if (offset < offset_) {
      point_ = point_after(text_, {0, offset}, Point());
    } else {
      point_ = point_after(text_, {offset_, offset}, point_);
    }
    offset_ = offset;
    return point_;
  }

 private:
  std::string_view text_;
  const LineIndex* index_ = nullptr;
  std::size_t offset_ = 0;
  Point point_;
};

}  // namespace crosscheck::storage
