#include "engine/eval/operations/content_order.h"

#include <algorithm>

#include "ir/core/any/any.h"
#include "ir/core/limits.h"
#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

using ir::TypeKind;
using ir::Word;

std::vector<Word> parts_in_order(const Values& values, const ir::Type& type, Word word) {
  return type.is(TypeKind::set) ? sorted_members(values, type, word)
                                : std::vector(values.words(word).begin(), values.words(word).end());
}

void append_quoted(std::string& text, std::string_view string) {
  text += '"';
  for (const char character : string) {
    text += character == '"' || character == '\\' || character == '\n' ? "\\" : "";
    text += character == '\n' ? 'n' : character;
  }
  text += '"';
}

std::string scalar_text(const ir::Type& type, Word word) {
  if (type.is(TypeKind::floating)) {
    const std::string digits = ir::plain_decimal(ir::as_float(word));
    return digits.find('.') == std::string::npos ? digits + ".0" : digits;
  }
  if (type.is(TypeKind::boolean)) {
    return word != 0 ? "TRUE" : "FALSE";
  }
  return std::to_string(ir::as_integer(word));
}

void append(std::string& text, const Values& values, const ir::Type& type, Word word) {
  if (type.is(TypeKind::string) && type.parts == nullptr) {
    append_quoted(text, values.text(word));
    return;
  }
  if (!type.holds_words()) {
    text += type.is(TypeKind::string) ? std::string(values.text(word)) : scalar_text(type, word);
    return;
  }

  const bool is_tuple = type.is(TypeKind::tuple);
  const bool is_struct = is_tuple && !type.parts->names.empty();
  const char* const separator = is_tuple && !is_struct ? "|->" : ",";
  text += is_struct ? "rec" : "";
  text += is_tuple ? '(' : '{';
  const std::vector<Word> parts = parts_in_order(values, type, word);
  for (std::size_t i = 0; i < parts.size() && text.size() <= ir::max_computed_bytes; ++i) {
    text += i == 0 ? "" : separator;
    text += is_struct ? type.parts->names[i] + ':' : "";
    append(text, values, storage::type_at(type, i, parts.size()), parts[i]);
  }
  text += is_tuple ? ')' : '}';
}

}  // namespace

std::weak_ordering compare_content(const Values& values, const ir::Type& type, Word a, Word b) {
  if (a == b) {
    return std::weak_ordering::equivalent;
  }
  if (!type.is_pooled()) {
    return type.is(TypeKind::floating) ? std::weak_order(ir::as_float(a), ir::as_float(b))
                                       : ir::as_integer(a) <=> ir::as_integer(b);
  }
  if (!type.holds_words()) {
    const auto position = [&](Word word) {
      return type.parts == nullptr ? 0
                                   : std::ranges::find(type.parts->names, values.text(word)) -
                                         type.parts->names.begin();
    };
    return std::pair(position(a), values.text(a)) <=> std::pair(position(b), values.text(b));
  }

  const std::vector<Word> first = parts_in_order(values, type, a);
  const std::vector<Word> second = parts_in_order(values, type, b);
  const auto [x, y] = std::ranges::mismatch(first, second);
  return x == first.end() || y == second.end()
             ? first.size() <=> second.size()
             : compare_content(values, storage::type_at(type, x - first.begin(), first.size()), *x,
                               *y);
}

std::vector<Word> sorted_members(const Values& values, const ir::Type& set_type, Word set) {
  std::vector<Word> members(values.words(set).begin(), values.words(set).end());
  std::ranges::sort(members, [&](Word a, Word b) {
    return std::is_lt(compare_content(values, *set_type.member, a, b));
  });
  return members;
}

std::string as_b_text(const Values& values, const ir::Type& type, Word word) {
  std::string text(type.is(TypeKind::string) ? values.text(word) : "");
  if (!type.is(TypeKind::string)) {
    append(text, values, type, word);
  }
  return text;
}

}  // namespace crosscheck::engine
