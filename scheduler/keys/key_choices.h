// All the keys that a conjunction offers, from which the planner chooses by measuring.
//
// Guards and equalities cost next to nothing and are always used. Every other conjunct gives a
// tuple several keys, so each is a factor that may be left out, and may itself have alternatives.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "scheduler/keys/comparison.h"
#include "scheduler/keys/key.h"
#include "scheduler/keys/sides.h"

namespace crosscheck::scheduler {

using Alternatives = std::vector<KeyPair>;

struct KeyChoices {
  std::uint32_t tag = 0;
  std::vector<const ir::Expr*> probe_guards;
  std::vector<const ir::Expr*> build_guards;
  std::vector<Comparison> equalities;
  std::vector<Alternatives> factors;

  bool compares_sides() const { return !equalities.empty() || !factors.empty(); }
  bool is_empty() const {
    return !compares_sides() && probe_guards.empty() && build_guards.empty();
  }

  /// The guards, the equalities and the chosen factors, of which at most one is ordered.
  KeyPair combine(std::span<const KeyPair* const> chosen) const;

  /// The most promising combinations.
  Alternatives alternatives() const;
};

/// One alternative from each branch, in the most promising combinations.
Alternatives unite(std::span<const Alternatives> branches);

/// The key of `pair` for a side, where a constant counts as the probe's; and the other key.
Key& key_of(KeyPair& pair, Side side);
Key& key_opposite(KeyPair& pair, Side side);

/// Puts `inner` under `outer`, unless neither can give a key or a fault.
Key wrap(Key outer, Key inner);

}  // namespace crosscheck::scheduler
