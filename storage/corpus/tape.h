// Records as they were written, with links still by ID: what their contents are worked out from.
//
// A record is a run of 32-bit cells: one for its sentence, then one for each field. What a cell
// holds depends on the type, and 0 is always false, zero, empty or null:
//
//   boolean     0 or 1
//   string      its ValueId
//   number      the distance to its two cells
//   sentence    the distance to its length, which its bytes follow; or, where a field holds the
//               same text, the distance to that field's cell with the top bit set
//   collection  the distance to its count, which a cell for each member follows; for a map, a cell
//               for each key and then one for each value
//   record      the label that it links to, or for a nested record how many rows further that is
//
// Nothing refers to a place but by distance, so a record can be moved and compared as plain bytes.
#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "ir/core/type.h"
#include "storage/values/pool.h"

namespace crosscheck::storage {

using Cell = std::uint32_t;

/// A record of the corpus, of any type, nested or not. Rows count from 1.
enum class RowId : std::uint32_t { none };

/// "TYPE@ID", interned. A label exists as soon as a record has it or a link names it.
enum class LabelId : std::uint32_t { none };

namespace tape {

inline Word number(const Cell& cell) {
  Word word = 0;
  if (cell != 0) {
    std::memcpy(&word, &cell + cell, sizeof word);
  }
  return word;
}

inline constexpr Cell sentence_in_field = Cell{1} << 31U;

inline std::string_view sentence(const Cell& cell, const Pool& values) {
  const Cell* target = &cell + (cell & ~sentence_in_field);
  return (cell & sentence_in_field) != 0
             ? values.bytes(ValueId{*target})
             : std::string_view(reinterpret_cast<const char*>(target + 1), *target);
}

/// How many members or entries a collection has.
inline std::size_t count(const Cell& cell) {
  return *(&cell + cell);
}

/// A collection's cells: those of its members, or of its keys and then its values.
inline std::span<const Cell> parts(const ir::Type& type, const Cell& cell) {
  return {&cell + cell + 1, count(cell) * (type.mapped != nullptr ? 2 : 1)};
}

inline const ir::Type& type_of_part(const ir::Type& type, const Cell& cell, std::size_t index) {
  return index < count(cell) ? *type.member : *type.mapped;
}

constexpr Cell link_to(LabelId label) {
  return static_cast<Cell>(label) << 1U;
}

constexpr Cell nested_at(std::uint32_t rows_further) {
  return rows_further << 1U | 1U;
}

constexpr bool is_nested(Cell cell) {
  return (cell & 1U) != 0;
}

constexpr LabelId linked_label(Cell cell) {
  return LabelId{cell >> 1U};
}

constexpr RowId nested_row(RowId owner, Cell cell) {
  return RowId{static_cast<std::uint32_t>(owner) + (cell >> 1U)};
}

/// Calls `visit` with each cell of the value that is a link or a nested record.
template <class Visit>
void for_each_reference(const ir::Type& type, const Cell& cell, Visit&& visit) {
  if (cell == 0) {
    return;
  }
  if (type.is(ir::TypeKind::record)) {
    visit(cell);
  } else if (type.is_collection()) {
    const std::span<const Cell> cells = parts(type, cell);
    for (std::size_t i = 0; i < cells.size(); ++i) {
      for_each_reference(type_of_part(type, cell, i), cells[i], visit);
    }
  }
}

}  // namespace tape
}  // namespace crosscheck::storage
