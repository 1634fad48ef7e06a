// Code points of UTF-8 text. Apart from first_invalid_utf8 and printable, these expect valid text.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace crosscheck::ir {

constexpr bool is_continuation_byte(char byte) {
  return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U;
}

/// The offset of the first byte that is not part of a well-formed character, or npos.
std::size_t first_invalid_utf8(std::string_view text);

std::size_t count_code_points(std::string_view text);

/// The offset at which code point `index` starts: the size for one past the last, npos beyond.
std::size_t offset_of_code_point(std::string_view text, std::size_t index);

/// Reads the code point at `offset` and moves past it.
char32_t next_code_point(std::string_view text, std::size_t& offset);

void append_code_point(std::string& text, char32_t code_point);

bool is_letter(char32_t code_point);
bool is_digit_or_mark(char32_t code_point);

/// Copies the text with its ASCII letters in lower case, and returns whether all of it is ASCII.
bool lower_ascii(std::string_view text, char* target);

std::string to_lower(std::string_view text);

/// The same into a string whose memory is used again.
void to_lower(std::string_view text, std::string& lower);

/// The number of terminal cells that the text takes.
std::size_t display_width(std::string_view text);

/// Spells out control characters, direction overrides and invalid bytes, so that users' text can
/// neither move the cursor nor forge a line.
std::string printable(std::string_view text);

/// Cuts the text to `limit` code points, ending it with "..." if anything was cut.
std::string abbreviate(std::string_view text, std::size_t limit);

}  // namespace crosscheck::ir
