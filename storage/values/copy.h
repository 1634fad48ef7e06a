// Makes a deep copy of any structure that has a `persist` function.
#pragma once

#include <functional>

#include "storage/values/archive.h"

namespace crosscheck::storage {

/// Loads into one structure what another saves. Saving changes nothing, so other threads may go on
/// reading the original.
void copy_through_archive(const std::function<void(Archive&)>& save_original,
                          const std::function<void(Archive&)>& load_copy);

}  // namespace crosscheck::storage
