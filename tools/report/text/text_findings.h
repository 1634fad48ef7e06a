// One rule's findings as text for a person: each requirement with its place and sentence, and in a
// diff the edits behind it.
#pragma once

#include <cstddef>
#include <string>

#include "tools/report/common/format.h"

namespace crosscheck::tools {

/// `heading` is a line by itself. A long list is cut, with a count.
void write_findings(const Report& report, std::size_t rule, const std::string& heading,
                    std::size_t most_shown, Output& output);

/// Breaks the text at spaces, and makes it safe to print. The last line has no line break.
std::string wrapped(std::string_view text, std::size_t indent);

/// "FILE:LINE", safe to print.
std::string to_text(const Place& place);

}  // namespace crosscheck::tools
