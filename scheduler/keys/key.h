// Recipes for join keys.
//
// A key gives each tuple a set of hashes. A KeyPair belongs to a condition on two sides, and
// promises that the condition is false unless the sides' sets meet. If evaluating a key faults, the
// tuple matches all keys, so that pruning never hides an error.
//
// A recipe is read from the root down. The hash so far is handed to the parts, and leaves emit it.
#pragma once

#include <cstdint>
#include <vector>

#include "ir/core/expr.h"

namespace crosscheck::scheduler {

enum class KeyKind : std::uint8_t {
  // Leaves. Each mixes in its `tag`, so that the branches of a disjunction do not meet each other.
  end,
  mark,      // as `end`; it stands for an empty collection
  word,      // the operand, as the thesaurus knows it
  synonyms,  // the same, and its synonyms
  antonyms,  // its antonyms
  prefix,    // of the operand, a set; meets all sets whose similarity to it reaches `threshold`
  order,     // places the entry at the operand's value
  between,   // meets the entries placed from operand 0 to operand 1; either may be null

  // These go on with parts[0].
  with,    // mixes the operands into the hash
  when,    // only if all the operands hold
  each,    // for each value of the operand, a loop's domain, bound to slot `slot`
  rarest,  // as `each`, for just the value with the rarest keys; with parts[1] if there is none

  either,  // the union of the parts; with none, no key at all
  both,    // the product of two parts

  recursion,  // parts[0], with the operands as parameters; those of the other side are null
  again,      // the enclosing recursion, with new operands
};

/// When the keys of a recursion give up and let the tuple match all keys: soon enough that two
/// tuples which stay within these bounds cannot take the real function past the language's limits.
struct RecursionBounds {
  std::uint32_t depth = 0;
  std::uint32_t weight = 0;     ///< Of all calls together.
  bool weight_doubles = false;  ///< With each level, since both sides recurse.

  bool operator==(const RecursionBounds&) const = default;
};

struct Key {
  KeyKind kind = KeyKind::either;
  std::vector<const ir::Expr*> operands{};
  std::vector<Key> parts{};

  std::uint32_t tag = 0;
  std::uint32_t slot = 0;
  bool by_content = false;  ///< with: an operand may be a value that the pool does not hold.
  bool calls = false;       ///< each: its passes count as calls of the enclosing recursion.
  bool excludes_low = false;
  bool excludes_high = false;
  RecursionBounds bounds{};
  double threshold = 0;

  bool operator==(const Key&) const = default;

  bool is_nothing() const { return kind == KeyKind::either && parts.empty(); }

  bool chooses() const { return contains(KeyKind::rarest) || contains(KeyKind::prefix); }

  bool contains(KeyKind wanted) const {
    bool found = kind == wanted;
    for (const Key& part : parts) {
      found = found || part.contains(wanted);
    }
    return found;
  }
};

struct KeyPair {
  Key probe;  ///< Of the tuple so far.
  Key build;  ///< Of the record that extends it.

  bool is_ordered() const { return build.contains(KeyKind::order); }
};

}  // namespace crosscheck::scheduler
