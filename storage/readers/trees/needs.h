// The needs.json of sphinx-needs: one version's needs, with the defaults that it leaves out put
// back, and without the back links that it derives.
#pragma once

#include <string_view>

#include "storage/readers/document.h"

namespace crosscheck::storage::formats {

/// Whether JSON text is a needs.json.
bool is_needs_export(std::string_view text);

/// Throws InputError, with the place and cause, or NeedsWholeFile.
void open_needs(const Input& input, Document& document);

}  // namespace crosscheck::storage::formats
