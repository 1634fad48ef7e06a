// Excel workbooks, in which each worksheet is a table.
#pragma once

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Throws InputError, with the place and cause.
void open_xlsx(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
