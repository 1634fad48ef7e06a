#include "ir/languages/vld/syntax.h"

#include <utility>

#include <fmt/core.h>

namespace crosscheck::ir::vld {

bool Term::fits(char sigil) const {
  if (kind == Kind::variable) {
    return text[0] == sigil || (text[0] != '^' && sigil != '^' && (text[0] == '*' || sigil == '*'));
  }
  if (is(Any::Kind::null)) {
    return true;
  }
  switch (sigil) {
    case '?':
      return is(Any::Kind::boolean);
    case '#':
      return is_number();
    case '$':
      return is(Any::Kind::string);
    case '@':
      return kind == Kind::array;
    case '%':
      return kind == Kind::map;
    default:
      return (kind == Kind::block) == (sigil == '^');
  }
}

const Term* Term::find(std::string_view key) const {
  if (kind == Kind::map) {
    for (std::size_t i = members.size(); i > 0; i -= 2) {
      if (members[i - 2].string() == key) {
        return &members[i - 1];
      }
    }
  }
  return nullptr;
}

std::string Term::as_any() const {
  std::vector<std::string> parts;
  for (const Term& member : members) {
    parts.push_back(member.as_any());
  }
  if (kind != Kind::map) {
    return kind == Kind::array ? Any::of_array(parts) : text;
  }

  std::vector<Any::Member> entries;
  for (std::size_t i = 0; i < parts.size(); i += 2) {
    entries.emplace_back(Any(parts[i]).string(), parts[i + 1]);
  }
  return Any::of_object(entries);
}

std::string Term::printed() const {
  const std::string bytes = as_any();
  const Any value(bytes);
  switch (value.kind()) {
    case Any::Kind::null:
      return {};
    case Any::Kind::boolean:
      return value.boolean() ? "1" : "";
    case Any::Kind::floating:
      return plain_decimal(value.number());
    case Any::Kind::string:
      return string();
    default:
      return to_json(value);
  }
}

void require_fit(ErrorLog& errors, const Term& variable, const Term& value) {
  if (!value.fits(variable.text[0])) {
    errors.abandon(
        value.span, fmt::format("'{}' cannot hold this", variable.text),
        "? is for a boolean, # a number, $ a string, @ an array, % a map, ^ a block, and * for "
        "all but a block");
  }
}

}  // namespace crosscheck::ir::vld
