#include "ir/base/json.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <utility>

#include <fmt/core.h>

#include "ir/base/utf8.h"

namespace crosscheck::ir {
namespace {

/// Whether it has anything but printable ASCII, or a quote or backslash; eight bytes at a time.
bool needs_escapes(std::string_view text) {
  constexpr std::uint64_t ones = 0x0101010101010101;
  const auto unusual = [](std::uint64_t bytes) {
    return bytes | (bytes + ones) | (bytes - ones * ' ') | ((bytes ^ (ones * '"')) - ones) |
           ((bytes ^ (ones * '\\')) - ones);
  };

  std::uint64_t found = 0;
  std::uint64_t bytes = ones * 'a';
  if (text.size() < sizeof bytes) {
    std::ranges::copy(text, reinterpret_cast<char*>(&bytes));
    found = unusual(bytes);
  }
  if (text.size() >= sizeof bytes) {
    for (std::size_t at = 0; at < text.size(); at += sizeof bytes) {
      std::memcpy(&bytes, text.data() + std::min(at, text.size() - sizeof bytes), sizeof bytes);
      found |= unusual(bytes);
    }
  }
  return (found & ones << 7U) != 0;
}

void append_escaped(std::string& json, char32_t code_point) {
  if (code_point == '"' || code_point == '\\') {
    json += '\\';
    json += static_cast<char>(code_point);
  } else if (code_point < ' ' || (code_point >= 0x7F && code_point <= 0x9F) ||
             code_point == 0x2028 || code_point == 0x2029) {
    json += fmt::format("\\u{:04x}", static_cast<unsigned>(code_point));
  } else {
    append_code_point(json, code_point);
  }
}

}  // namespace

void append_json_string(std::string& json, std::string_view text) {
  json += '"';
  if (!needs_escapes(text)) {
    json.append(std::exchange(text, {}));
  }
  for (std::size_t at = 0; at < text.size();) {
    append_escaped(json, next_code_point(text, at));
  }
  json += '"';
}

std::string json_string(std::string_view text) {
  std::string json;
  append_json_string(json, text);
  return json;
}

}  // namespace crosscheck::ir
