#include "ir/base/words.h"

#include <bit>
#include <cstdint>

#include "ir/base/byte_block.h"
#include "ir/base/utf8.h"

namespace crosscheck::ir {
namespace {

enum class LetterKind : std::uint8_t { other, letter, digit, ideograph };

bool is_blank(char32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0xA0 || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200B) || c == 0x2028 || c == 0x2029 || c == 0x202F || c == 0x205F ||
         c == 0x3000 || c == 0xFEFF;
}

LetterKind kind_of(char32_t c) {
  if (c >= '0' && c <= '9') {
    return LetterKind::digit;
  }
  if (c < 0x80) {
    return ((c | 0x20U) >= 'a' && (c | 0x20U) <= 'z') || c == '_' ? LetterKind::letter
                                                                  : LetterKind::other;
  }
  if ((c >= 0x3041 && c <= 0x30FA) || (c >= 0x3400 && c <= 0x9FFF) ||
      (c >= 0x20000 && c <= 0x3FFFF)) {
    return LetterKind::ideograph;
  }
  return is_letter(c) || is_digit_or_mark(c) ? LetterKind::letter : LetterKind::other;
}

/// The kind of character that this one holds together.
LetterKind joins(char32_t c) {
  if (c == '.' || c == ',') {
    return LetterKind::digit;
  }
  return c == '\'' || c == 0x2019 ? LetterKind::letter : LetterKind::other;
}

char32_t next(std::string_view text, std::size_t& offset) {
  if (offset == text.size()) {
    return 0;
  }
  return static_cast<unsigned char>(text[offset]) < 0x80 ? text[offset++]
                                                         : next_code_point(text, offset);
}

bool is_visible_ascii(char byte) {
  return byte > ' ' && byte <= '~';
}

/// Takes the next word if it is plain ASCII and ends within the next few bytes; else nothing.
std::string_view take_short_word(std::string_view& text) {
  using Block = ByteBlock<16>;
  if (text.size() < Block::width) {
    return {};
  }
  const Block block(text.data());
  const std::uint64_t letters = block.between('a', 'z') | block.between('A', 'Z') |
                                block.between('0', '9') | block.equal('_');
  const std::uint64_t unknown = block.outside_ascii() | ~first_bits(Block::width);
  const int begin = std::countr_zero(letters | unknown);
  const int end = begin + std::countr_one(letters >> begin);
  if ((unknown >> end & 1U) != 0 || joins(text[end]) != LetterKind::other) {
    return {};
  }

  const std::string_view word = text.substr(begin, end - begin);
  text.remove_prefix(end);
  return word;
}

}  // namespace

std::string_view trim(std::string_view text) {
  if (text.empty() || (is_visible_ascii(text.front()) && is_visible_ascii(text.back()))) {
    return text;
  }

  for (std::size_t end = 0; is_blank(next(text, end)); end = 0) {
    text.remove_prefix(end);
  }
  while (!text.empty()) {
    std::size_t last = text.size() - 1;
    while (last > 0 && is_continuation_byte(text[last])) {
      --last;
    }
    if (std::size_t offset = last; !is_blank(next(text, offset))) {
      break;
    }
    text = text.substr(0, last);
  }
  return text;
}

std::string_view take_word(std::string_view& text) {
  if (const std::string_view word = take_short_word(text); !word.empty()) {
    return word;
  }

  std::size_t end = 0;
  LetterKind last = LetterKind::other;
  while (last == LetterKind::other && end < text.size()) {
    text.remove_prefix(end);
    end = 0;
    last = kind_of(next(text, end));
  }
  if (last == LetterKind::other) {
    return text = {};
  }

  for (std::size_t ahead = end; last != LetterKind::ideograph; end = ahead) {
    const char32_t character = next(text, ahead);
    const bool is_joint = joins(character) == last;
    const LetterKind kind = kind_of(is_joint ? next(text, ahead) : character);
    if (kind == LetterKind::other || kind == LetterKind::ideograph || (is_joint && kind != last)) {
      break;
    }
    last = kind;
  }

  const std::string_view word = text.substr(0, end);
  text.remove_prefix(end);
  return word;
}

}  // namespace crosscheck::ir
