#include "storage/readers/batch.h"

#include <algorithm>
#include <memory>

namespace crosscheck::storage {

Extent extent_of(const Datum& value) {
  Extent extent{sizeof value + value.text.size(), 1};
  for (const Datum& child : value.children) {
    const Extent inner = extent_of(child);
    extent = {extent.bytes + inner.bytes, std::max(extent.depth, inner.depth + 1)};
  }
  return extent;
}

ColumnId ColumnTable::add(std::string_view name) {
  if (const auto known = ids_.find(name); known != ids_.end()) {
    return known->second;
  }
  const ColumnId id = size();
  ids_.emplace(columns_.emplace_back(DocumentColumn{std::string(name)}).name, id);
  return id;
}

ColumnId ColumnTable::add(const DocumentColumn& column) {
  const ColumnId id = add(column.name);
  columns_[id].holds_links |= column.holds_links;
  columns_[id].is_extra |= column.is_extra;
  return id;
}

std::optional<ColumnId> ColumnTable::find(std::string_view name) const {
  const auto known = ids_.find(name);
  return known != ids_.end() ? std::optional(known->second) : std::nullopt;
}

void ColumnTable::clear() {
  ids_.clear();
  columns_.clear();
}

std::string_view Batch::keep(std::string_view text) {
  char* kept = memory.take<char>(text.size());
  std::ranges::copy(text, kept);
  return {kept, text.size()};
}

std::span<Datum> Batch::keep(std::span<const Datum> values) {
  auto* kept = memory.take<Datum>(values.size());
  std::uninitialized_copy(values.begin(), values.end(), kept);
  return {kept, values.size()};
}

Datum Batch::copy(const Datum& value) {
  Datum result = value;
  result.children = keep(value.children);
  for (Datum& child : result.children) {
    child = copy(child);
  }
  return result;
}

Datum Batch::import(const Datum& value, const ColumnTable& theirs) {
  Datum result = value;
  result.text = keep(value.text);
  result.children = keep(value.children);
  for (Datum& child : result.children) {
    child = import(child, theirs);
    child.column = value.is(Datum::Kind::map) ? columns.add(theirs[child.column]) : 0;
  }
  return result;
}

void Batch::clear() {
  records.clear();
  columns.clear();
  warnings.clear();
  shared_bytes = 0;
  memory.rewind({});
}

std::vector<DocumentColumn> Records::used_columns() const {
  std::vector<DocumentColumn> used;
  std::vector<bool> is_listed(columns.size());
  for (const Datum& record : all) {
    for (const Datum& value : record.children) {
      if (!is_listed[value.column]) {
        is_listed[value.column] = true;
        used.push_back(columns[value.column]);
      }
    }
  }
  return used;
}

}  // namespace crosscheck::storage
