// The one place that turns a file's bytes into UTF-8.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace crosscheck::ir {

/// The length of the UTF-8 byte-order mark that `bytes` starts with, or 0.
std::size_t utf8_mark_length(std::string_view bytes);

/// Converts UTF-16 or UTF-32, recognised by its mark or by the zero bytes of a first character in
/// ASCII. Returns nothing for other bytes, which are to be read as UTF-8.
/// Throws InputError, naming `path` and the line, if the text is cut off or ill-formed.
std::optional<std::string> convert_wide_text(std::string_view bytes, const std::string& path);

/// Converts from any encoding that iconv knows. Throws InputError, as above.
std::string convert_text(std::string_view bytes, const std::string& encoding,
                         const std::string& path);

}  // namespace crosscheck::ir
