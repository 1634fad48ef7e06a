// Reads the records of one piece into a row builder: decides which source takes each, and under
// which ID.
#pragma once

#include <optional>
#include <span>

#include "storage/corpus/row_builder.h"
#include "storage/readers/bind/piece_memo.h"

namespace crosscheck::storage {

/// A piece, and what is known or guessed of the rest of its file.
struct PieceSetting {
  const Document& document;
  const DocumentPiece& piece;
  std::span<const DataSource* const> sources;
  const ir::Model& model;
  SheetBindings& bindings;

  /// If it is null, the piece's own facts stand in for those of the file.
  const FactTable* facts = nullptr;
  bool is_alone = false;  ///< No other piece has records, so that is no guess.
  std::optional<std::size_t> records_before;
};

/// `memo` has the piece's columns, and gets the rest. `scratch` may be the records' own batch.
void bind_piece(const PieceSetting& setting, Records records, Batch& scratch, PieceMemo& memo,
                RowBuilder& row_builder);

}  // namespace crosscheck::storage
