// Which columns of one sheet feed which fields of one type.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "ir/type.h"
#include "storage/formats/document.h"

namespace crosscheck::storage {

using Columns = std::vector<ColumnId>;

struct Binding {
  const DataSource* source = nullptr;
  const ir::RecordType* type = nullptr;
  Columns id;
  Columns sentence;
  std::vector<Columns> fields;
  std::vector<std::pair<Columns, const DataSource::Names*>> conditions;

  /// Whether the record meets the source's `where`.
  bool takes(const Datum& record) const;
};

/// The first value that is not empty, trying the columns in order; or null.
const Datum* first_value(const Datum& record, const Columns& columns);

/// Those of `among` that the name means: by spelling, else by folded name, else by field name.
Columns find_columns(const Document& document, std::span<const ColumnId> among,
                     const std::string& name);

/// The type that the source names, or else the one that has most of the sheet's columns. Throws
/// InputError, as does `bind_sheet`.
const ir::RecordType& type_for(const Document& document, const Sheet& sheet,
                               const DataSource& source, const ir::Model& model);

/// Nothing for one of several sheets that has no IDs, such as a cover sheet.
std::optional<Binding> bind_sheet(const Document& document, const Sheet& sheet,
                                  const DataSource& source, const ir::RecordType& type,
                                  std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
