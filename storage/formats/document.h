// A file's records as it gives them, before any model says what they mean. Every format but
// Crosscheck's own JSON is parsed into one, and both loading and `init` read it.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/data_source.h"

namespace crosscheck::storage {

/// A position in Document::columns.
using ColumnId = std::uint32_t;

struct Datum {
  enum class Kind : std::uint8_t {
    null,
    cell,       // text that a person typed: it may be a list, or a number in any notation
    text,       // one string
    number,     // with a decimal point; `children` may hold it as a spreadsheet shows it
    reference,  // the key of a record in the same document
    list,
    map,  // its children have columns
  };

  Kind kind = Kind::null;
  ColumnId column = 0;
  std::uint32_t line = 0;
  std::uint32_t position = 0;  ///< In its line, from 1; 0 if that is not known.
  std::string text{};          ///< Valid UTF-8.
  std::vector<Datum> children{};
  bool is_boolean = false;  ///< The text is "true" or "false", and no string.

  bool is(Kind other) const { return kind == other; }
  bool is_scalar() const { return !is(Kind::null) && !is(Kind::list) && !is(Kind::map); }
  bool is_empty() const { return text.empty() && children.empty(); }

  /// As a person sees it.
  const std::string& shown() const {
    return is(Kind::number) && !children.empty() ? children[0].text : text;
  }

  /// The first child in the column that is not empty, or null.
  const Datum* find(ColumnId wanted) const;
};

struct Extent {
  std::size_t bytes;
  std::size_t depth;
};

/// Of the value in memory, with all that is inside it.
Extent extent_of(const Datum& value);

struct DocumentColumn {
  std::string name;
  bool holds_links = false;  ///< The format says so.
  bool is_extra = false;     ///< The format adds it, so nobody is warned if no field takes it.
};

struct Sheet {
  std::string name{};
  bool is_section = false;  ///< Its lines count from 1, and places name it.
  bool is_hidden = false;
  std::uint32_t header_line = 0;  ///< Only a table has one.
  bool lacks_header = false;      ///< Then that line is its first record's.
  std::vector<ColumnId> columns{};
  /// Maps. The `text` of each is its key, if the format gives it an identity of its own.
  std::vector<Datum> records{};
};

/// A hidden sheet is taken only by name.
bool takes_sheet(const DataSource& source, const Sheet& sheet);

struct Document {
  /// Finds or adds it.
  ColumnId column(std::string_view name);
  const std::string& name_of(ColumnId column) const { return columns[column].name; }

  /// Lists the columns that the sheet's records have, in the order that they first occur.
  void collect_columns(Sheet& sheet) const;

  /// What a file says once, such as a shared string or a default, may be copied into each of its
  /// records. Counts a copy, and throws InputError if they take far more room than the file.
  void charge_copy(std::size_t bytes);

  /// At a line of the sheet; and at one of its values.
  Diagnostic error_at(const Sheet& sheet, std::size_t line, std::string message,
                      std::string help) const;
  Diagnostic error_at(const Sheet& sheet, const Datum& value, std::string message,
                      std::string help) const;

  std::string path;
  std::string format;
  std::size_t file_bytes = 0;
  std::size_t copied_bytes = 0;
  std::vector<DocumentColumn> columns;
  std::map<std::string, ColumnId, std::less<>> column_ids;
  std::deque<Sheet> sheets;
  std::vector<Diagnostic> warnings;

  // What was guessed of a table in text.
  std::string guessed_encoding;
  char separator = 0;
};

}  // namespace crosscheck::storage
