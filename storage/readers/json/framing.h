// The outside of a JSON file: an array of records, or records one after another as in JSON Lines.
// Cuts it into pieces that can be read apart, and a piece into its records.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "storage/readers/json/brackets.h"
#include "storage/readers/json/outline.h"
#include "storage/readers/text/cutting.h"

namespace crosscheck::storage::json {

/// The text of one outermost record. Its brackets balance; nothing else is checked.
using Frame = Range;

/// Is handed the records of a piece, in order.
class FrameSink {
 public:
  virtual ~FrameSink() = default;

  /// May read the record at the offset by itself, and move the offset past it; else gets its frame.
  virtual bool read_unframed(std::size_t& offset) = 0;
  virtual void add(const Frame& frame) = 0;
};

class Framing {
 public:
  /// Scans a large text on all threads.
  Framing(std::string_view text, Cutting cutting);

  bool is_array() const { return is_array_; }
  const std::vector<Range>& pieces() const { return pieces_; }

  /// Returns what stopped it short of the piece's end. The later pieces then mean nothing.
  std::optional<SyntaxProblem> frame(std::size_t piece, FrameSink& sink) const;

 private:
  std::string_view text_;
  bool is_array_;
  std::vector<Range> pieces_;  // but for the first, each starts at the '{' of a record
};

}  // namespace crosscheck::storage::json
