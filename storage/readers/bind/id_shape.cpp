#include "storage/readers/bind/id_shape.h"

#include <algorithm>

#include "ir/base/words.h"
#include "storage/readers/headers.h"

namespace crosscheck::storage {
namespace {

bool has_blank(std::string_view text) {
  return std::ranges::any_of(text, [](char c) { return c == ' ' || c == '\n'; });
}

/// Such as "Brakes" or "Total".
bool is_capitalised_word(std::string_view text) {
  const auto is_small = [](char c) { return c >= 'a' && c <= 'z'; };
  const auto is_foreign = [](char c) { return static_cast<unsigned char>(c) >= 0x80; };
  return text.size() > 2 && !is_small(text[0]) && !has_digit(text) &&
         text.find_first_of("_-") == std::string_view::npos &&
         (std::ranges::any_of(text, is_small) || std::ranges::any_of(text, is_foreign));
}

bool has_word(std::string_view text) {
  return !ir::take_word(text).empty();
}

}  // namespace

void IdShape::add(std::string_view id) {
  is_known = true;
  some_have_blanks |= has_blank(id);
  some_are_words |= is_capitalised_word(id);
}

bool IdShape::fits(std::string_view cell) const {
  return !is_known || (has_word(cell) && (some_have_blanks || !has_blank(cell)) &&
                       (some_are_words || !is_capitalised_word(cell)));
}

}  // namespace crosscheck::storage
