#include "scheduler/keys/key_choices.h"

#include <algorithm>
#include <array>
#include <utility>

namespace crosscheck::scheduler {
namespace {

using ir::Expr;

// Each alternative costs the planner a measurement.
constexpr std::size_t max_alternatives = 12;

void add_equalities(KeyPair& pair, std::span<const Comparison> equalities, bool by_content) {
  KeyPair with{{.kind = KeyKind::with, .by_content = by_content},
               {.kind = KeyKind::with, .by_content = by_content}};
  for (const Comparison& equality : equalities) {
    if (by_content == equality.by_content) {
      with.probe.operands.push_back(equality.probe);
      with.build.operands.push_back(equality.build);
    }
  }
  if (!with.probe.operands.empty()) {
    pair = {wrap(std::move(with.probe), std::move(pair.probe)),
            wrap(std::move(with.build), std::move(pair.build))};
  }
}

/// One `when` holds all of a side's guards, so that a false one beats a fault in another.
Key guarded(const std::vector<const Expr*>& guards, Key key) {
  return guards.empty() ? key : wrap({KeyKind::when, guards}, std::move(key));
}

void add_branch(Key& either, const Key& branch) {
  if (!branch.is_nothing()) {
    either.parts.push_back(branch);
  }
}

}  // namespace

KeyPair KeyChoices::combine(std::span<const KeyPair* const> chosen) const {
  const Key end{.kind = KeyKind::end, .tag = tag};
  KeyPair pair = chosen.empty() ? KeyPair{end, end} : *chosen.front();
  for (const KeyPair* factor : chosen.subspan(chosen.empty() ? 0 : 1)) {
    pair = {{KeyKind::both, {}, {std::move(pair.probe), factor->probe}},
            {KeyKind::both, {}, {std::move(pair.build), factor->build}}};
  }

  add_equalities(pair, equalities, true);
  add_equalities(pair, equalities, false);
  return {guarded(probe_guards, std::move(pair.probe)),
          guarded(build_guards, std::move(pair.build))};
}

Alternatives KeyChoices::alternatives() const {
  Alternatives result;
  if (is_empty()) {
    return result;
  }
  const auto offer = [&](std::initializer_list<const KeyPair*> chosen) {
    if (result.size() < max_alternatives) {
      result.push_back(combine({chosen.begin(), chosen.size()}));
    }
  };

  for (const Alternatives& factor : factors) {
    offer({&factor.front()});
  }
  if (factors.empty() || !equalities.empty()) {
    offer({});
  }
  for (std::size_t i = 0; i < factors.size(); ++i) {
    for (std::size_t j = i + 1; j < factors.size(); ++j) {
      if (!factors[i].front().is_ordered() || !factors[j].front().is_ordered()) {
        offer({&factors[i].front(), &factors[j].front()});
      }
    }
  }
  for (const Alternatives& factor : factors) {
    for (const KeyPair& alternative : std::span(factor).subspan(1)) {
      offer({&alternative});
    }
  }
  return result;
}

Alternatives unite(std::span<const Alternatives> branches) {
  // Branches tend to mirror each other, so the n-th of each go together. Then come the
  // combinations that differ from the first in one branch.
  std::vector<std::vector<std::size_t>> picks;
  const auto offer = [&](std::vector<std::size_t> pick) {
    if (picks.size() < max_alternatives && std::ranges::count(picks, pick) == 0) {
      picks.push_back(std::move(pick));
    }
  };
  for (std::size_t n = 0; n < max_alternatives; ++n) {
    std::vector<std::size_t> pick;
    for (const Alternatives& branch : branches) {
      pick.push_back(n < branch.size() ? n : 0);
    }
    offer(std::move(pick));
  }
  for (std::size_t b = 0; b < branches.size(); ++b) {
    for (std::size_t n = 1; n < branches[b].size(); ++n) {
      std::vector<std::size_t> pick(branches.size());
      pick[b] = n;
      offer(std::move(pick));
    }
  }

  Alternatives result(picks.size());
  for (std::size_t i = 0; i < picks.size(); ++i) {
    for (std::size_t b = 0; b < branches.size(); ++b) {
      add_branch(result[i].probe, branches[b][picks[i][b]].probe);
      add_branch(result[i].build, branches[b][picks[i][b]].build);
    }
  }
  return result;
}

Key& key_of(KeyPair& pair, Side side) {
  return side == Side::build ? pair.build : pair.probe;
}

Key& key_opposite(KeyPair& pair, Side side) {
  return side == Side::build ? pair.probe : pair.build;
}

Key wrap(Key outer, Key inner) {
  const bool matters = outer.calls || std::ranges::any_of(outer.operands, [](const Expr* operand) {
                         return operand != nullptr && operand->can_fault;
                       });
  if (inner.is_nothing() && !matters) {
    return inner;
  }
  outer.parts.insert(outer.parts.begin(), std::move(inner));
  return outer;
}

}  // namespace crosscheck::scheduler
