#include "storage/formats/code_page.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/text/encoding.h"
#include "ir/text/source.h"
#include "ir/text/utf8.h"

namespace crosscheck::storage::formats {
namespace {

bool is_high(char byte) {
  return static_cast<unsigned char>(byte) >= 0x80;
}

/// In Western text, letters outside ASCII seldom stand together; in Cyrillic they mostly do.
const char* guess_code_page(std::string_view bytes) {
  std::size_t high = 0;
  std::size_t in_runs = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    high += is_high(bytes[i]) ? 1 : 0;
    in_runs += i > 1 && is_high(bytes[i]) && is_high(bytes[i - 1]) && is_high(bytes[i - 2]) ? 1 : 0;
  }
  return in_runs * 3 > high ? "windows-1251" : "windows-1252";
}

/// Text in a code page is hardly ever valid UTF-8 by chance, so this is UTF-8 with some damage.
bool is_mostly_utf8(std::string_view bytes) {
  std::ptrdiff_t balance = 0;
  for (std::size_t at = 0; at < bytes.size();) {
    const std::size_t begin = at;
    ir::next_code_point(bytes, at);
    balance += is_high(bytes[begin]) ? 2 * static_cast<std::ptrdiff_t>(at - begin > 1) - 1 : 0;
  }
  return balance >= 0;
}

}  // namespace

void require_utf8(const std::string& path, std::string_view text) {
  if (const std::size_t offset = ir::first_invalid_utf8(text); offset != std::string::npos) {
    throw InputError(ir::error_at({path, text}, offset, 1, "the text is not valid UTF-8",
                                  "correct it, or save the file again as UTF-8"));
  }
}

std::string decode_text(const Input& input, Document& document) {
  const std::string_view bytes = input.file.text();
  const std::size_t offset = ir::first_invalid_utf8(bytes);
  const std::string& named = input.settings().encoding;
  if (offset == std::string::npos || input.file.is_marked() ||
      (named.empty() && is_mostly_utf8(bytes))) {
    require_utf8(input.path, bytes);
    return std::string(bytes);
  }
  if (!named.empty()) {
    return ir::convert_text(bytes, named, input.path);
  }

  constexpr const char* help =
      R"(set 'encoding' in its source, as in "windows-1250" or "shift_jis")";
  document.guessed_encoding = guess_code_page(bytes);
  std::string text;
  try {
    text = ir::convert_text(bytes, document.guessed_encoding, input.path);
  } catch (const InputError&) {
    throw InputError(ir::error_at(
        {input.path, bytes}, offset, 1,
        fmt::format("the text is neither UTF-8 nor {}", document.guessed_encoding), help));
  }
  const auto first = static_cast<std::size_t>(std::ranges::find_if(text, is_high) - text.begin());
  document.warnings.push_back(ir::as_warning(ir::error_at(
      {input.path, text}, first, 1,
      fmt::format("the text is not UTF-8, so it is read as {}", document.guessed_encoding), help)));
  return text;
}

}  // namespace crosscheck::storage::formats
