// Text files that may be in a legacy code page, which nothing in them names.
#pragma once

#include <optional>
#include <string>

#include "ir/diagnostic.h"
#include "storage/readers/text/file_text.h"

namespace crosscheck::storage {

struct ConvertedText {
  PaddedText text;
  std::string guessed_encoding{};
  std::optional<Diagnostic> warning{};  ///< If there is such a guess.
};

/// The text as UTF-8, or nothing if it is valid UTF-8 already: so `encoding` does no harm once the
/// file is saved anew. Without an encoding, it guesses one. Throws InputError.
std::optional<ConvertedText> convert_code_page(const std::string& path, const FileText& file,
                                               const std::string& encoding);

/// Checks a large text on all threads.
bool is_utf8(std::string_view text);

/// Throws InputError unless the text is valid UTF-8.
void require_utf8(const std::string& path, std::string_view text);

}  // namespace crosscheck::storage
