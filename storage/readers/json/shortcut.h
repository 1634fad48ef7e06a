// Takes the commonest kind of record straight from the text to the row builder, without framing it
// or building a tree: the plain spelling, with "#" and "*" before the fields, and with no escapes,
// floats, maps or unknown fields.
//
// It reports nothing. At anything else, right or wrong, it takes back what it wrote and leaves the
// record to the decoder, whose result it must equal.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "storage/corpus/row_builder.h"

namespace crosscheck::storage::json {

class Shortcut {
 public:
  /// The text must be valid UTF-8 where it is read, and padded, and must last as the row builder
  /// needs.
  Shortcut(const ir::Model& model, std::string_view text, RowBuilder& row_builder)
      : model_(model), text_(text), row_builder_(row_builder) {}

  /// Reads the record at `offset` and moves past it, or returns false and changes nothing.
  bool read(std::size_t& offset);

 private:
  bool record(const ir::RecordType* type, std::size_t depth, RowBuilder::RowIndex& row);
  bool header(const ir::RecordType*& type, std::optional<std::string_view>& id,
              std::optional<std::string_view>& sentence);
  bool fields(const ir::RecordType& type, RowBuilder::RowIndex row, std::size_t depth);
  bool value(const ir::Type& type, RowBuilder::CellIndex cell, RowBuilder::RowIndex row,
             std::size_t depth);
  bool sequence(const ir::Type& type, RowBuilder::CellIndex cell, RowBuilder::RowIndex row,
                std::size_t depth);
  bool integer(RowBuilder::CellIndex cell);
  bool string(std::string_view& text);

  std::size_t offset() const { return static_cast<std::size_t>(at_ - text_.data()); }
  char peek();
  bool accept(char symbol);
  bool accept(std::string_view word);
  bool accept_key(std::string_view name);

  const ir::Model& model_;
  std::string_view text_;
  RowBuilder& row_builder_;
  const ir::RecordType* last_named_ = nullptr;

  const char* at_ = nullptr;
};

}  // namespace crosscheck::storage::json
