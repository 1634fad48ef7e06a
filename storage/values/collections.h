// How collections lie in the pool, so that equal ones are the same words.
//
//   list  its members
//   set   its distinct members, in the order of their words
//   map   its keys like a set, and then their values
//   tuple its parts
#pragma once

#include <cstddef>
#include <span>

#include "ir/core/type.h"
#include "ir/core/word.h"

namespace crosscheck::storage {

/// What a loop sees: the members, or a map's keys.
inline std::span<const ir::Word> members_of(const ir::Type& type, std::span<const ir::Word> words) {
  return type.is(ir::TypeKind::map) ? words.first(words.size() / 2) : words;
}

/// That of the word at this position, among `size` of a collection or tuple.
inline const ir::Type& type_at(const ir::Type& type, std::size_t position, std::size_t size) {
  if (type.parts != nullptr) {
    return *type.parts->types[position];
  }
  return type.mapped != nullptr && position >= size / 2 ? *type.mapped : *type.member;
}

/// Brings the words of a set or map into order, in place, and returns how many remain. A map comes
/// as its keys and then their values; of a repeated key the later value stays.
std::size_t canonicalize(const ir::Type& type, std::span<ir::Word> words);

}  // namespace crosscheck::storage
