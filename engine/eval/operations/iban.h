// International bank account numbers, for the validators' module of that name.
#pragma once

#include <string_view>

namespace crosscheck::engine {

/// In any case, and whatever its spaces: whether it has its country's length and the right
/// checksum.
bool is_iban(std::string_view text);

}  // namespace crosscheck::engine
