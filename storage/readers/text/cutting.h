// Cuts a run of records into pieces, which are parsed apart and on all threads.
//
// Whether a piece ends after a record depends on that record's bytes, not on its offset. So an edit
// changes the piece that holds it, and the pieces around it stay the same and need no parsing.
#pragma once

#include <cstddef>
#include <exception>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "storage/corpus/region.h"

namespace crosscheck::storage {

/// What is read from a file never depends on these.
struct Cutting {
  std::size_t piece_bytes = std::size_t{1} << 16U;  ///< About the size of a piece.
  std::size_t whole_bytes = std::size_t{1} << 19U;  ///< A run of this size or less is not cut.

  /// If not, pieces are of one size. That spares a pass over the text, but an edit then changes all
  /// the pieces after it.
  bool follows_content = true;

  static Cutting none() { return {.whole_bytes = std::numeric_limits<std::size_t>::max()}; }

  bool is_allowed() const { return whole_bytes != none().whole_bytes; }
  bool applies_to(std::size_t bytes) const { return bytes > whole_bytes; }
};

/// A file was cut where it should not have been, or its pieces do not tell all that the whole does.
/// It is then read again, uncut.
struct NeedsWholeFile : std::exception {};

/// `boundaries` are the rising offsets at which `run` may be cut. Gives at least one piece.
std::vector<Range> cut_into_pieces(std::string_view text, Range run,
                                   std::span<const std::size_t> boundaries, Cutting cutting);

/// A text without some runs of it: what is left to parse of a file apart from its pieces.
class Skeleton {
 public:
  /// The gaps rise, and do not overlap.
  Skeleton(std::string_view text, std::span<const Range> gaps);

  /// The offset in the whole text.
  std::size_t original(std::size_t offset) const;

  std::string bytes;

 private:
  struct Shift {
    std::size_t from;  // an offset in the skeleton
    std::size_t by;
  };

  std::vector<Shift> shifts_;
};

}  // namespace crosscheck::storage
