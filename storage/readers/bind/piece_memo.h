// What reading one piece of a document has shown, apart from its rows. It is kept with them, so
// that the piece need not be parsed again while it stays the same.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/readers/bind/facts.h"
#include "storage/readers/bind/sheet_bindings.h"

namespace crosscheck::storage {

/// Its offsets count from the start of the piece.
struct PieceMemo {
  struct UsedBinding {
    BindingKey key;
    Hash hash;  ///< SheetBindings::hash_for_columns, of the piece's columns.
  };

  static PieceMemo unpack(std::string_view bytes);
  std::string pack() const;

  // These depend on the piece alone.
  std::size_t records = 0;
  std::size_t first_record = 0;
  bool has_keys = false;
  ColumnTable columns;  ///< Records::used_columns.
  std::size_t shared_bytes = 0;

  // What it has taken from the rest of the file.
  Hash context = 0;  ///< PieceParser::context_of.
  std::vector<UsedBinding> bindings;
  std::optional<std::size_t> records_before;  ///< In its sheet, if its records are numbered.
  Answers answers;

  // What it gives to the rest.
  Facts facts;
  std::size_t nameless = 0;  ///< Records without an ID.
  Range first_nameless{};

  // These are not kept.
  bool is_written = true;  ///< If not, a guess could not do, and the piece has given no rows.
  std::optional<Diagnostic> failure;  ///< It stops the whole file.
  std::vector<Diagnostic> warnings;   ///< Of parsing it.
};

}  // namespace crosscheck::storage
