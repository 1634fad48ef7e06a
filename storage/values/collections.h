// How collections lie in the pool, so that equal ones are the same words.
//
//   list  its members
//   set   its distinct members, in the order of their words
//   map   its keys like a set, and then their values
#pragma once

#include <cstddef>
#include <span>

#include "ir/type.h"
#include "ir/word.h"

namespace crosscheck::storage {

/// What a loop sees: the members, or a map's keys.
inline std::span<const ir::Word> members_of(const ir::Type& type, std::span<const ir::Word> words) {
  return type.is(ir::TypeKind::map) ? words.first(words.size() / 2) : words;
}

/// Brings the words of a set or map into order, in place, and returns how many remain. A map comes
/// as its keys and then their values; of a repeated key the later value stays.
std::size_t canonicalize(const ir::Type& type, std::span<ir::Word> words);

}  // namespace crosscheck::storage
