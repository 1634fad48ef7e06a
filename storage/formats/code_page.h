// Text files that may be in a legacy code page, which nothing in them names.
#pragma once

#include <string>

#include "storage/formats/formats.h"

namespace crosscheck::storage::formats {

/// The text as valid UTF-8. What is valid UTF-8 already is taken as such, so that a source's
/// `encoding` does no harm once the file is saved anew. Without one, it guesses and warns.
std::string decode_text(const Input& input, Document& document);

/// Throws InputError unless the text is valid UTF-8.
void require_utf8(const std::string& path, std::string_view text);

}  // namespace crosscheck::storage::formats
