// The bindings of one sheet, each made when a record first needs it. Any threads may use it at
// once.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "storage/readers/bind/binding.h"

namespace crosscheck::storage {

struct BindingKey {
  std::size_t source = 0;  ///< Its position among the file's.
  std::string type{};      ///< Empty unless the record names its own, as in Crosscheck's JSON.

  auto operator<=>(const BindingKey&) const = default;
};

class SheetBindings {
 public:
  struct Outcome {
    std::optional<Binding> binding;
    std::vector<Diagnostic> warnings;
    std::optional<Diagnostic> error;
  };

  SheetBindings(SheetColumns sheet, std::span<const DataSource* const> sources,
                const ir::Model& model)
      : sheet_(std::move(sheet)), sources_(sources), model_(model) {}

  /// Requires that the model has the key's type.
  const Outcome& operator[](const BindingKey& key);

  /// The key's binding, if it has one, for records that have just these columns.
  std::optional<Binding> for_columns(const BindingKey& key, const ColumnTable& columns);

  /// Of that binding; equal also where there is none.
  Hash hash_for_columns(const BindingKey& key, const ColumnTable& columns);

 private:
  SheetColumns sheet_;
  std::span<const DataSource* const> sources_;
  const ir::Model& model_;
  std::mutex mutex_;
  std::map<BindingKey, Outcome> outcomes_;
};

}  // namespace crosscheck::storage
