// The values of a YAML or JSON text, of which each long list or map is parsed a piece at a time.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Lists and maps inside one another.
inline constexpr std::size_t max_tree_depth = 200;

/// A text with more long lists has only the first of them cut.
inline constexpr std::size_t max_cut_lists = 256;

/// The members of a list or map.
struct CutList {
  std::vector<Range> pieces;
  std::size_t depth = 0;  ///< Of the list; 0 for values one after another.
  bool is_map = false;
};

class TreeText {
 public:
  explicit TreeText(const LineIndex& of_lines) : lines(of_lines) {}
  virtual ~TreeText() = default;

  /// Adds the piece's members to the batch's records. Any thread may call it. Throws InputError or
  /// NeedsWholeFile.
  virtual void parse_members(const DocumentPiece& piece, Batch& batch) const = 0;

  /// Gives the document a piece for each of a cut list's.
  void add_pieces(std::size_t list, std::optional<std::size_t> sheet, Document& document) const;

  const LineIndex& lines;
  std::vector<Datum> roots;    ///< In the document's batch.
  std::vector<CutList> lists;  ///< See Datum::cut.
};

/// Throws InputError for a key that a map has twice.
class KeyChecker {
 public:
  KeyChecker(const Document& document, const LineIndex& lines)
      : document_(document), lines_(lines) {}

  void check(std::span<const Datum> members, const ColumnTable& columns);

 private:
  const Document& document_;
  const LineIndex& lines_;
  std::vector<std::size_t> last_map_;  // by column, the number of the last map that had it
  std::size_t maps_ = 0;
};

/// The member with this key, even if it is empty; or null.
Datum* member(const Datum& map, std::string_view key, const ColumnTable& columns);

}  // namespace crosscheck::storage::formats
