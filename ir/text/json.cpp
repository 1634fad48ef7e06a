#include "ir/text/json.h"

#include <algorithm>

#include <fmt/core.h>

#include "ir/text/utf8.h"

namespace crosscheck::ir {
namespace {

bool is_plain(char character) {
  return character >= ' ' && character <= '~' && character != '"' && character != '\\';
}

void append_escaped(std::string& json, char32_t code_point) {
  if (code_point == '"' || code_point == '\\') {
    json += '\\';
    json += static_cast<char>(code_point);
  } else if (code_point < ' ' || (code_point >= 0x7F && code_point <= 0x9F) ||
             code_point == 0x2028 || code_point == 0x2029) {
    json += fmt::format("\\u{:04x}", static_cast<unsigned>(code_point));
  } else {
    ir::append_code_point(json, code_point);
  }
}

}  // namespace

void append_json_string(std::string& json, std::string_view text) {
  json += '"';
  while (!text.empty()) {
    std::size_t done = std::ranges::find_if_not(text, is_plain) - text.begin();
    json.append(text.data(), done);
    if (done < text.size()) {
      append_escaped(json, ir::next_code_point(text, done));
    }
    text.remove_prefix(done);
  }
  json += '"';
}

}  // namespace crosscheck::ir
