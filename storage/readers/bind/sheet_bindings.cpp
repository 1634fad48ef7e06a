#include "storage/readers/bind/sheet_bindings.h"

namespace crosscheck::storage {

const SheetBindings::Outcome& SheetBindings::operator[](const BindingKey& key) {
  const std::scoped_lock lock(mutex_);
  if (const auto known = outcomes_.find(key); known != outcomes_.end()) {
    return known->second;
  }

  Outcome outcome;
  try {
    const DataSource& source = *sources_[key.source];
    const ir::RecordType& type =
        key.type.empty() ? type_for(sheet_, source, model_) : *model_.find_record(key.type);
    outcome.binding = bind_sheet(sheet_, source, type, outcome.warnings);
  } catch (const InputError& error) {
    outcome.error = error.diagnostics().front();
  }
  if (!key.type.empty()) {
    outcome.warnings.clear();  // the other columns are those of other types
  }
  return outcomes_.emplace(key, std::move(outcome)).first->second;
}

std::optional<Binding> SheetBindings::for_columns(const BindingKey& key,
                                                  const ColumnTable& columns) {
  const std::optional<Binding>& binding = (*this)[key].binding;
  if (!binding) {
    return std::nullopt;
  }
  return binding->renumbered(
      [&](ColumnId column) { return columns.find(sheet_.columns.name_of(column)); });
}

Hash SheetBindings::hash_for_columns(const BindingKey& key, const ColumnTable& columns) {
  if (const std::optional<Binding> binding = for_columns(key, columns)) {
    return binding->hash();
  }
  return (*this)[key].error ? 1 : 0;
}

}  // namespace crosscheck::storage
