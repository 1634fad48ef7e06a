// Which columns of one sheet feed which fields of one type.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "ir/core/type.h"
#include "storage/readers/document.h"

namespace crosscheck::storage {

using Columns = std::vector<ColumnId>;

/// All that a binding is made from, on the file's side.
struct SheetColumns {
  const Document& document;
  const Sheet& sheet;
  ColumnTable columns{};
  bool has_keys = false;         ///< The format gives its first record an identity.
  std::uint32_t first_line = 0;  ///< Of that record.

  /// Whether a missing column may be a misspelt one. It is not if another sheet has it.
  std::function<bool(const std::string&)> may_be_misspelt{};
};

struct Binding {
  const DataSource* source = nullptr;
  const ir::RecordType* type = nullptr;
  Columns id;
  Columns sentence;
  std::vector<Columns> fields;
  std::vector<std::pair<Columns, const DataSource::Names*>> conditions;
  bool has_sentences = false;  ///< The sheet has a column for them.

  /// Whether the record meets the source's `where`.
  bool takes(const Datum& record) const;

  /// The same binding for records whose columns are numbered otherwise. `number` gives nothing for
  /// a column that they lack.
  Binding renumbered(const std::function<std::optional<ColumnId>(ColumnId)>& number) const;

  /// Equal for bindings that do the same to records with these columns.
  Hash hash() const;
};

/// The first value that is not empty, trying the columns in order; or null.
inline const Datum* first_value(const Datum& record, const Columns& columns) {
  for (const ColumnId column : columns) {
    if (const Datum* value = record.find(column)) {
      return value;
    }
  }
  return nullptr;
}

/// The type that the source names, or else the one that has most of the sheet's columns. Throws
/// InputError, as does `bind_sheet`.
const ir::RecordType& type_for(const SheetColumns& given, const DataSource& source,
                               const ir::Model& model);

/// Nothing for one of several sheets that has no IDs, such as a cover sheet.
std::optional<Binding> bind_sheet(const SheetColumns& given, const DataSource& source,
                                  const ir::RecordType& type, std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
