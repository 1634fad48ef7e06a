// An open file of any format but Crosscheck's own JSON: its sheets, and the pieces that hold their
// records. Both loading and `init` read it.
//
// Opening a file finds its layout and cuts it. `connect` must follow, and then any threads may
// parse any pieces at once. If a piece of a file that was cut fails to parse, that may be the fault
// of the cut: only the error of the uncut file is for users.
#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/data_source.h"
#include "storage/readers/batch.h"
#include "storage/readers/text/cutting.h"
#include "storage/readers/text/file_text.h"
#include "storage/readers/text/line_index.h"

namespace crosscheck::storage {

struct Sheet {
  /// In a worksheet, an offset is a row and a column packed together; see `cell_offset`.
  Point point_at(std::size_t offset) const;

  std::string name{};
  const LineIndex* lines = nullptr;  ///< Of the text that it lies in; null for a worksheet.
  bool is_section = false;           ///< Its lines count from 1, and places name it.
  bool is_hidden = false;

  // Only a table has these.
  std::uint32_t header_line = 0;
  bool lacks_header = false;  ///< Then that line is its first record's.
  std::vector<std::string> header{};
};

constexpr std::size_t cell_offset(Point cell) {
  return std::size_t{cell.line} << 32U | cell.column;
}

/// A hidden sheet is taken only by name.
bool takes_sheet(const DataSource& source, const Sheet& sheet);

struct DocumentPiece {
  std::optional<std::size_t> sheet{};  ///< None for a piece that only has notes.

  /// Equal bytes in an equal role give equal records. Empty if that does not hold for the piece.
  std::string_view bytes{};
  std::uint64_t role = 0;

  Range range{};         ///< Of the bytes, in their text.
  std::size_t part = 0;  ///< For the parser: which of the file's lists the piece is of.

  std::span<const Datum> records{};  ///< In Document::batch, if they were parsed on opening.
};

class Document;

/// Any threads may call the const members at once. They throw InputError or NeedsWholeFile.
class PieceParser {
 public:
  virtual ~PieceParser() = default;

  virtual void parse(std::size_t piece, Batch& batch) const = 0;

  // Some formats complete a record from other pieces, as ReqIF does with its relations. Each piece
  // then first gives notes, which depend on it alone and can be kept for as long as it is the same.

  virtual bool has_notes() const { return false; }
  virtual std::string take_notes(std::size_t /*piece*/, Batch& /*batch*/) const { return {}; }

  /// Gets the notes of all pieces, which outlive the parser's use.
  virtual void connect(std::span<const std::string> /*notes*/, Document& /*document*/) {}

  /// Stands for all that `parse` takes from other pieces.
  virtual Hash context_of(std::size_t /*piece*/, std::string_view /*notes*/) const { return 0; }
};

/// What a format opens.
struct Input {
  const std::string& path;
  const FileText& file;                    ///< It must outlive the document.
  std::vector<const DataSource*> sources;  ///< At least one.
  std::vector<std::string> wanted;         ///< Names that columns are expected to have.
  Cutting cutting;

  const DataSource& settings() const { return *sources.front(); }
};

class Document {
 public:
  Document(const Input& input, std::string_view format_name);

  /// Both keep what they give for as long as the document lasts.
  std::string_view keep(PaddedText text) { return texts_.emplace_back(std::move(text)).text(); }
  const LineIndex& index_lines(std::string_view text) { return indexes_.emplace_back(text); }

  /// The file's text as valid UTF-8, whatever its code page. Throws InputError.
  std::string_view decode(const Input& input);

  /// Adds pieces for records of `batch`.
  void add_parsed(std::size_t sheet, std::span<const Datum> records);

  /// Takes the notes that `notes` lacks on all threads, and hands them all to the parser.
  void connect(std::vector<std::optional<std::string>> known = {});
  const std::string& notes_of(std::size_t piece) const { return notes_[piece]; }

  /// Clears `scratch`, and parses the piece into it unless opening has done so.
  Records records_of(std::size_t piece, Batch& scratch) const;

  /// What a file says once, such as a shared string or a default, may stand in each of its records.
  /// Counts one such use, and throws InputError if all of them are far larger than the file.
  void charge_shared(std::size_t bytes, Batch& user) const;

  /// Starts that count anew, at what the pieces have used which are not parsed again.
  void restart_shared(std::size_t bytes) const;

  /// At a line of the sheet; and at one of its values.
  Diagnostic error_at(const Sheet& sheet, std::size_t line, std::string message,
                      std::string help) const;
  Diagnostic error_at(const Sheet& sheet, const Datum& value, std::string message,
                      std::string help) const;

  std::string path;
  std::string format;
  std::deque<Sheet> sheets;
  std::vector<DocumentPiece> pieces;  ///< Those with records are in the order of their sheets.
  std::unique_ptr<PieceParser> parser;
  Batch batch;  ///< What opening has parsed.
  std::vector<Diagnostic> warnings;

  /// All outside the pieces that decides how they are parsed.
  std::string layout;

  bool has_references = false;  ///< Some values may be of that kind.

  // What was guessed of a table in text.
  std::string guessed_encoding;
  char separator = 0;

 private:
  void require_room(std::size_t shared_bytes) const;

  std::size_t file_bytes_;
  Cutting cutting_;
  std::deque<PaddedText> texts_;
  std::deque<LineIndex> indexes_;
  std::vector<std::string> notes_;
  mutable std::atomic<std::size_t> shared_bytes_ = 0;
};

}  // namespace crosscheck::storage
