// The outside of a JSON file: an array of records, or records one after another as in JSON Lines.
// Cuts it into pieces that can be read apart, and a piece into its records.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "storage/json/brackets.h"
#include "storage/json/outline.h"

namespace crosscheck::storage::json {

/// The text of one outermost record. Its brackets balance; nothing else is checked.
struct Frame {
  std::size_t begin;
  std::size_t end;
  std::size_t line;
  std::size_t last_line;
};

struct FramedPiece {
  std::vector<Frame> frames;
  std::optional<SyntaxProblem> problem;  ///< What came after them, if not the end of the piece.
};

class Framing {
 public:
  /// Scans a large text on all threads.
  Framing(std::string_view text, std::size_t piece_size);

  std::size_t pieces() const { return starts_.size(); }
  Cursor start_of(std::size_t piece) const { return starts_[piece]; }

  /// After a syntax error in one piece, the later ones mean nothing.
  FramedPiece frame(std::size_t piece) const;

 private:
  void cut(std::size_t piece_size);

  std::string_view text_;
  bool is_array_;
  std::vector<Cursor> starts_;  // but for the first, each at the '{' of a record
};

}  // namespace crosscheck::storage::json
