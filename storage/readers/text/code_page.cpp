#include "storage/readers/text/code_page.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <vector>

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>
#include <simdjson.h>

#include "ir/base/utf8.h"
#include "ir/source/encoding.h"
#include "ir/source/source.h"

namespace crosscheck::storage {
namespace {

bool is_high(char byte) {
  return static_cast<unsigned char>(byte) >= 0x80;
}

bool is_ascii_letter(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z');
}

/// The likeliest first. In Western text, letters outside ASCII stand among those of ASCII; in other
/// scripts they stand together.
std::vector<const char*> likely_code_pages(std::string_view bytes) {
  std::size_t high = 0;
  std::size_t in_runs = 0;
  std::size_t in_ascii_words = 0;
  std::size_t like_kana = 0;
  std::size_t like_cyrillic = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i) {
    if (const auto byte = static_cast<unsigned char>(bytes[i]); is_high(bytes[i])) {
      ++high;
      in_runs += i > 1 && is_high(bytes[i - 1]) && is_high(bytes[i - 2]) ? 1 : 0;
      in_ascii_words += i > 0 && is_ascii_letter(bytes[i - 1]) ? 1 : 0;
      like_kana += byte == 0x82 || byte == 0x83 ? 1 : 0;
      like_cyrillic += byte >= 0xC0 ? 1 : 0;
    }
  }

  if (in_runs * 5 > high && like_kana * 8 > high) {
    return {"cp932"};
  }
  if (in_runs * 3 <= high || in_ascii_words * 12 > high) {
    return {"windows-1252", "windows-1250"};
  }
  if (like_cyrillic * 10 >= high * 9) {
    return {"windows-1251"};
  }
  return {"gbk", "windows-1251"};
}

std::optional<std::string> try_to_convert(std::string_view bytes, const char* encoding) {
  try {
    return ir::convert_text(bytes, encoding, {});
  } catch (const InputError&) {
    return std::nullopt;
  }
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

bool is_utf8(std::string_view text) {
  constexpr std::size_t block = std::size_t{1} << 20U;
  const auto start_of_character = [&](std::size_t offset) {
    const std::size_t latest = std::min(offset + 3, text.size());
    while (offset > 0 && offset < latest && ir::is_continuation_byte(text[offset])) {
      ++offset;
    }
    return std::min(offset, text.size());
  };

  std::atomic<bool> is_valid = true;
  tbb::parallel_for(std::size_t{0}, text.size(), block, [&](std::size_t offset) {
    const std::size_t begin = start_of_character(offset);
    if (!simdjson::validate_utf8(text.substr(begin, start_of_character(offset + block) - begin))) {
      is_valid = false;
    }
  });
  return is_valid;
}

void require_utf8(const std::string& path, std::string_view text) {
  if (!is_utf8(text)) {
    throw InputError(ir::error_at({path, text}, ir::first_invalid_utf8(text), 1,
                                  "the text is not valid UTF-8",
                                  "correct it, or save the file again as UTF-8"));
  }
}

std::optional<ConvertedText> convert_code_page(const std::string& path, const FileText& file,
                                               const std::string& encoding) {
  const std::string_view bytes = file.text();
  if (is_utf8(bytes)) {
    return std::nullopt;
  }
  if (file.is_marked() || (encoding.empty() && is_mostly_utf8(bytes))) {
    require_utf8(path, bytes);
  }
  if (!encoding.empty()) {
    return ConvertedText{PaddedText(ir::convert_text(bytes, encoding, path))};
  }

  constexpr const char* help =
      R"(set 'encoding' in its source, as in "windows-1250", or give --encoding to init)";
  const std::vector<const char*> guesses = likely_code_pages(bytes);
  for (const char* guess : guesses) {
    if (const std::optional<std::string> text = try_to_convert(bytes, guess)) {
      const auto first = std::ranges::find_if(*text, is_high) - text->begin();
      return ConvertedText{
          PaddedText(*text), guess,
          ir::as_warning(ir::error_at(
              {path, *text}, static_cast<std::size_t>(first), 1,
              fmt::format("the text is not UTF-8, so it is read as {}", guess), help))};
    }
  }
  throw InputError(ir::error_at({path, bytes}, ir::first_invalid_utf8(bytes), 1,
                                fmt::format("the text is neither UTF-8 nor {}", guesses.front()),
                                help));
}

}  // namespace crosscheck::storage
