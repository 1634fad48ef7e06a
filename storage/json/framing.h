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

/// Is handed the records of a piece, in order.
class FrameSink {
 public:
  virtual ~FrameSink() = default;

  /// May read the record at the cursor by itself, and move the cursor past it; else gets its frame.
  virtual bool read_unframed(Cursor& cursor) = 0;
  virtual void add(const Frame& frame) = 0;
};

class Framing {
 public:
  /// Scans a large text on all threads.
  Framing(std::string_view text, std::size_t piece_size);

  std::size_t pieces() const { return starts_.size(); }
  Cursor start_of(std::size_t piece) const { return starts_[piece]; }

  std::size_t end_of(std::size_t piece) const {
    return piece + 1 < pieces() ? starts_[piece + 1].offset : text_.size();
  }

  /// Returns what stopped it short of the piece's end. The later pieces then mean nothing.
  std::optional<SyntaxProblem> frame(std::size_t piece, FrameSink& sink) const;

 private:
  void cut(std::size_t piece_size);

  std::string_view text_;
  bool is_array_;
  std::vector<Cursor> starts_;  // but for the first, each at the '{' of a record
};

}  // namespace crosscheck::storage::json
