// One open file, cut into pieces that hold whole records, as the loader sees it. Crosscheck's own
// JSON has a Reader of its own; every other format is a Document, which one Reader binds to the
// model.
//
// A piece may depend on the rest of its file, as a link depends on which IDs there are. It is then
// read with a guess, and read again in a later round if the guess was wrong. The loader calls:
//
//   recall       for each piece that the last version of the file had too
//   next_round   and `read` for each piece that it names, until it names none
//   finish       and then `memo_of` for each piece
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/corpus/row_builder.h"
#include "storage/readers/batch.h"

namespace crosscheck::storage {

class Reader {
 public:
  virtual ~Reader() = default;

  virtual std::size_t pieces() const = 0;

  /// Two pieces with one digest give the same rows, but for their places. None for a piece that is
  /// read anew in any case. Any thread may call it.
  virtual std::optional<Digest> digest_of(std::size_t piece) const = 0;

  /// The places of its rows move with this point.
  virtual Point start_of(std::size_t piece) const = 0;

  /// The piece's rows are there already. The memo must outlive the reader.
  virtual void recall(std::size_t piece, std::string_view memo) = 0;

  /// The pieces to read now. Whatever rows they gave before are void. Throws as `read` does.
  virtual std::vector<std::size_t> next_round() = 0;

  /// Threads may read different pieces at once. The row builder may refer to the batch, and its
  /// remarks to the reader. Throws InputError or NeedsWholeFile if the piece cannot be parsed.
  virtual void read(std::size_t piece, Batch& batch, RowBuilder& row_builder) = 0;

  /// Adds what is to be said about the file as a whole. Throws InputError if it cannot be used.
  virtual void finish(std::vector<Remark>& /*warnings*/) {}

  /// What `recall` needs to know of the piece. Any thread may call it.
  virtual std::string memo_of(std::size_t /*piece*/) const { return {}; }

  /// By Row::section, the names that places give; empty where they give none.
  virtual std::vector<std::string> sections() const { return {}; }
};

}  // namespace crosscheck::storage
