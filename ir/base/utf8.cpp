#include "ir/base/utf8.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include <fmt/core.h>
#include <utf8proc.h>

#include "ir/base/byte_block.h"

namespace crosscheck::ir {
namespace {

/// Returns the length of the character at `offset`, or a negative number if it is ill-formed.
utf8proc_ssize_t decode(std::string_view text, std::size_t offset, utf8proc_int32_t& code_point) {
  return utf8proc_iterate(reinterpret_cast<const utf8proc_uint8_t*>(text.data() + offset),
                          static_cast<utf8proc_ssize_t>(text.size() - offset), &code_point);
}

/// How many bytes at its start are ASCII.
std::size_t ascii_length(std::string_view text) {
  using Block = ByteBlock<16>;
  std::size_t length = 0;
  for (; length + Block::width <= text.size(); length += Block::width) {
    if (const std::uint64_t others = Block(text.data() + length).outside_ascii(); others != 0) {
      return length + std::countr_zero(others);
    }
  }
  while (length < text.size() && static_cast<unsigned char>(text[length]) < 0x80) {
    ++length;
  }
  return length;
}

utf8proc_category_t category(char32_t code_point) {
  return utf8proc_category(static_cast<utf8proc_int32_t>(code_point));
}

bool steers_the_terminal(utf8proc_int32_t code_point) {
  return code_point < 0x20 || (code_point >= 0x7F && code_point <= 0x9F) ||
         (code_point >= 0x2028 && code_point <= 0x202E) ||
         (code_point >= 0x2066 && code_point <= 0x2069);
}

std::string spelled_out(utf8proc_int32_t code_point) {
  switch (code_point) {
    case '\n':
      return "\\n";
    case '\r':
      return "\\r";
    case '\t':
      return "\\t";
    default:
      return fmt::format("\\u{:04x}", code_point);
  }
}

}  // namespace

std::size_t first_invalid_utf8(std::string_view text) {
  for (std::size_t offset = 0; (offset += ascii_length(text.substr(offset))) < text.size();) {
    utf8proc_int32_t code_point = 0;
    const utf8proc_ssize_t length = decode(text, offset, code_point);
    if (length <= 0) {
      return offset;
    }
    offset += static_cast<std::size_t>(length);
  }
  return std::string_view::npos;
}

std::size_t count_code_points(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, is_continuation_byte));
}

std::size_t offset_of_code_point(std::string_view text, std::size_t index) {
  for (std::size_t offset = 0; offset < text.size(); ++offset) {
    if (!is_continuation_byte(text[offset]) && index-- == 0) {
      return offset;
    }
  }
  return index == 0 ? text.size() : std::string_view::npos;
}

char32_t next_code_point(std::string_view text, std::size_t& offset) {
  utf8proc_int32_t code_point = 0;
  const utf8proc_ssize_t length = decode(text, offset, code_point);
  offset += length > 0 ? static_cast<std::size_t>(length) : 1;
  return length > 0 ? static_cast<char32_t>(code_point) : U'\uFFFD';
}

void append_code_point(std::string& text, char32_t code_point) {
  std::array<utf8proc_uint8_t, 4> bytes{};
  const auto length = utf8proc_encode_char(static_cast<utf8proc_int32_t>(code_point), bytes.data());
  text.append(bytes.begin(), bytes.begin() + length);
}

bool is_letter(char32_t code_point) {
  const utf8proc_category_t kind = category(code_point);
  return kind >= UTF8PROC_CATEGORY_LU && kind <= UTF8PROC_CATEGORY_LO;
}

bool is_digit_or_mark(char32_t code_point) {
  const utf8proc_category_t kind = category(code_point);
  return kind == UTF8PROC_CATEGORY_ND || kind == UTF8PROC_CATEGORY_MN ||
         kind == UTF8PROC_CATEGORY_MC;
}

bool lower_ascii(std::string_view text, char* target) {
  using Bytes [[gnu::vector_size(16)]] = signed char;
  if (text.size() < sizeof(Bytes)) {
    std::ranges::transform(text, target, [](char byte) {
      return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
    });
    return ascii_length(text) == text.size();
  }

  // The last block overlaps the one before it.
  Bytes all_bits{};
  for (std::size_t next = 0; next < text.size(); next += sizeof(Bytes)) {
    const std::size_t at = std::min(next, text.size() - sizeof(Bytes));
    Bytes bytes;
    std::memcpy(&bytes, text.data() + at, sizeof bytes);
    all_bits |= bytes;
    bytes += (bytes >= 'A') & (bytes <= 'Z') & ('a' - 'A');
    std::memcpy(target + at, &bytes, sizeof bytes);
  }
  return ByteBlock<sizeof(Bytes)>(reinterpret_cast<const char*>(&all_bits)).outside_ascii() == 0;
}

std::string to_lower(std::string_view text) {
  std::string lower;
  to_lower(text, lower);
  return lower;
}

void to_lower(std::string_view text, std::string& lower) {
  lower.resize(text.size());
  if (lower_ascii(text, lower.data())) {
    return;
  }

  lower.clear();
  for (std::size_t offset = 0; offset < text.size();) {
    const std::string_view ascii = text.substr(offset, ascii_length(text.substr(offset)));
    lower.resize(lower.size() + ascii.size());
    lower_ascii(ascii, lower.data() + lower.size() - ascii.size());
    offset += ascii.size();

    if (offset < text.size()) {
      const auto code_point = static_cast<utf8proc_int32_t>(next_code_point(text, offset));
      append_code_point(lower, static_cast<char32_t>(utf8proc_tolower(code_point)));
    }
  }
}

std::size_t display_width(std::string_view text) {
  std::size_t width = 0;
  for (std::size_t offset = 0; offset < text.size();) {
    const auto code_point = static_cast<utf8proc_int32_t>(next_code_point(text, offset));
    width += static_cast<std::size_t>(utf8proc_charwidth(code_point));
  }
  return width;
}

std::string printable(std::string_view text) {
  std::string shown;
  for (std::size_t offset = 0; offset < text.size();) {
    utf8proc_int32_t code_point = 0;
    const utf8proc_ssize_t length = decode(text, offset, code_point);
    if (length <= 0) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[offset++]));
      continue;
    }

    const std::string_view character = text.substr(offset, static_cast<std::size_t>(length));
    if (steers_the_terminal(code_point)) {
      shown += spelled_out(code_point);
    } else {
      shown += character;
    }
    offset += character.size();
  }
  return shown;
}

std::string abbreviate(std::string_view text, std::size_t limit) {
  const std::size_t end = offset_of_code_point(text, limit);
  return end >= text.size() ? std::string(text) : std::string(text.substr(0, end)) + "...";
}

}  // namespace crosscheck::ir
