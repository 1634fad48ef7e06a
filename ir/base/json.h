// Writing JSON.
#pragma once

#include <string>
#include <string_view>

namespace crosscheck::ir {

/// Appends the text as a JSON string. Bytes that are not UTF-8, as a path may hold, become U+FFFD.
void append_json_string(std::string& json, std::string_view text);

std::string json_string(std::string_view text);

}  // namespace crosscheck::ir
