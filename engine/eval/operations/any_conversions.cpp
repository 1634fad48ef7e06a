#include "engine/eval/operations/any_conversions.h"

#include <algorithm>

#include "storage/values/collections.h"

namespace crosscheck::engine {
namespace {

using ir::Any;
using ir::Outcome;
using ir::TypeKind;
using ir::Word;
using ir::wrong_type;
using Kind = Any::Kind;

bool precedes(const std::string& first, const std::string& second) {
  const Any a(first);
  const Any b(second);
  if (a.is_number() != b.is_number()) {
    return a.is_number();
  }
  return a.is_number() && a.number() != b.number() ? a.number() < b.number() : first < second;
}

std::string collection_to_any(const Values& values, const ir::Type& type,
                              std::span<const Word> words) {
  const std::size_t count = storage::members_of(type, words).size();
  std::vector<std::string> parts;
  std::size_t bytes = 0;
  for (const Word word : words.last(count)) {
    parts.push_back(to_any(values, type.mapped != nullptr ? *type.mapped : *type.member, word));
    bytes += parts.back().size();
    if (bytes > ir::max_computed_bytes) {
      break;
    }
  }
  if (type.is(TypeKind::set)) {
    std::ranges::sort(parts, precedes);
  }
  if (type.mapped == nullptr) {
    return Any::of_array(parts);
  }

  std::vector<Any::Member> members;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    members.emplace_back(values.text(words[i]), parts[i]);
  }
  return Any::of_object(members);
}

Outcome collection_from_any(Values& values, const ir::Type& type, Any value, bool takes_keys) {
  const bool has_keys = value.is(Kind::object) && (takes_keys || type.mapped != nullptr);
  if (!has_keys && (!value.is(Kind::array) || type.mapped != nullptr)) {
    return wrong_type;
  }

  std::vector<Outcome> parts;
  if (has_keys) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      parts.push_back(from_any(values, *type.member, Any(Any::of_string(value.key(i)))));
    }
  }
  if (!has_keys || type.mapped != nullptr) {
    for (std::size_t i = 0; i < value.size(); ++i) {
      parts.push_back(from_any(values, has_keys ? *type.mapped : *type.member, value[i]));
    }
  }

  std::vector<Word> words;
  for (const Outcome& part : parts) {
    if (part.fault != ir::FaultKind::none) {
      return part;
    }
    words.push_back(part.word);
  }
  words.resize(storage::canonicalize(type, words));
  return values.make(words);
}

}  // namespace

std::string to_any(const Values& values, const ir::Type& type, Word word) {
  switch (type.kind) {
    case TypeKind::boolean:
      return Any::of_boolean(word != 0);
    case TypeKind::integer:
      return Any::of_integer(ir::as_integer(word));
    case TypeKind::floating:
      return Any::of_float(ir::as_float(word));
    case TypeKind::string:
      return Any::of_string(values.text(word));
    case TypeKind::any:
      return std::string(values.text(word));
    default:
      return collection_to_any(values, type, values.words(word));
  }
}

Outcome from_any(Values& values, const ir::Type& type, Any value, bool takes_keys) {
  switch (type.kind) {
    case TypeKind::boolean:
      return value.is(Kind::boolean) ? Outcome{ir::from_bool(value.boolean())} : wrong_type;
    case TypeKind::integer:
      return value.whole() ? Outcome{ir::from_integer(*value.whole())} : wrong_type;
    case TypeKind::floating:
      return value.is_number() ? Outcome{ir::from_float(value.number())} : wrong_type;
    case TypeKind::string:
      return value.is(Kind::string) ? values.make(value.string()) : wrong_type;
    case TypeKind::any:
      return values.make(value.bytes);
    default:
      return collection_from_any(values, type, value, takes_keys);
  }
}

}  // namespace crosscheck::engine
