// CSV and TSV.
#pragma once

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Throws InputError, with the place and cause.
void open_csv(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
