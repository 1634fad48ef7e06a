#include "storage/bind/id_shape.h"

#include <algorithm>

#include "ir/text/words.h"
#include "storage/formats/headers.h"

namespace crosscheck::storage {
namespace {

bool has_blank(std::string_view text) {
  return text.find_first_of(" \n") != std::string_view::npos;
}

bool has_small_letter(std::string_view text) {
  return std::ranges::any_of(text, [](char c) { return c >= 'a' && c <= 'z'; });
}

bool has_word(std::string_view text) {
  return !ir::take_word(text).empty();
}

}  // namespace

void IdShape::add(std::string_view id) {
  is_known_ = true;
  all_have_digits_ &= has_digit(id);
  some_have_blanks_ |= has_blank(id);
  some_have_small_letters_ |= has_small_letter(id);
}

bool IdShape::fits(std::string_view cell) const {
  const bool is_mere_word =
      !has_digit(cell) &&
      (all_have_digits_ || (has_small_letter(cell) && !some_have_small_letters_));
  return !is_known_ || (has_word(cell) && !is_mere_word && (some_have_blanks_ || !has_blank(cell)));
}

}  // namespace crosscheck::storage
