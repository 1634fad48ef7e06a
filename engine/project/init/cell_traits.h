// What `init` asks of a single cell, or of a column's name.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string_view>

#include "storage/readers/batch.h"

namespace crosscheck::engine {

/// Whether one of the parts occurs in the name.
bool has_any(std::string_view name, std::initializer_list<std::string_view> parts);

/// 003 is a name rather than an amount.
bool has_telling_zeros(const storage::Datum& cell);

/// Whether it is a map, or a list that holds lists or maps.
bool nests(const storage::Datum* cell);

/// Whether it spells a boolean out, as "x" and "no" do not.
bool is_spelt_boolean(const storage::Datum* cell);

/// Equal for two cells that make no difference to the type of their field, or to any other guess
/// that a single cell can overturn.
std::uint64_t traits_of(const storage::Datum& cell);

}  // namespace crosscheck::engine
