#include "scheduler/plan/edges.h"

#include <algorithm>
#include <array>
#include <bit>
#include <functional>
#include <map>
#include <utility>

#include "scheduler/keys/derive.h"

namespace crosscheck::scheduler {
namespace {

bool contains(const Conditions& conditions, const ir::Expr* wanted) {
  return std::ranges::find(conditions, wanted) != conditions.end();
}

bool is_subset(const Conditions& part, const Conditions& whole) {
  return std::ranges::all_of(part, [&](const ir::Expr* expr) { return contains(whole, expr); });
}

/// What a query says of two of its variables, read in one direction.
struct Pair {
  std::uint32_t from;
  std::uint32_t to;
  Conditions written;
  Query query;  // its conditions are those of `written`, renumbered

  bool implies(const Query& edge) const {
    return query.sources[0].type == edge.sources[0].type &&
           query.sources[1].type == edge.sources[1].type &&
           is_subset(edge.conditions, query.conditions);
  }

  bool equals(const Query& edge) const {
    return implies(edge) && is_subset(query.conditions, edge.conditions);
  }

  bool passes_filters(const Query& edge) const {
    return is_subset(edge.sources[0].filters, query.sources[0].filters) &&
           is_subset(edge.sources[1].filters, query.sources[1].filters);
  }
};

/// Each two variables that share a condition, read in both directions.
std::vector<std::array<Pair, 2>> pairs_of(ir::ExprPool& pool, const Query& query) {
  std::map<ir::VariableMask, Conditions> by_variables;
  for (const ir::Expr* condition : query.conditions) {
    if (std::popcount(condition->parameters) == 2) {
      by_variables[condition->parameters].push_back(condition);
    }
  }

  std::vector<std::array<Pair, 2>> pairs;
  for (const auto& [variables, written] : by_variables) {
    const auto low = static_cast<std::uint32_t>(std::countr_zero(variables));
    const auto high = static_cast<std::uint32_t>(std::bit_width(variables) - 1);
    for (Pair& pair : pairs.emplace_back(
             std::array{Pair{low, high, written, {}}, Pair{high, low, written, {}}})) {
      pair.query.signature = query.signature;
      pair.query.sources = {query.sources[pair.from], query.sources[pair.to]};
      for (const ir::Expr* condition : written) {
        pair.query.conditions.push_back(renumbered(pool, query, *condition, pair.from, pair.to));
      }
    }
  }
  return pairs;
}

struct Candidate {
  Query query;
  std::size_t uses = 1;

  /// Keeps the filters that every use has.
  bool absorb(const Pair& pair) {
    if (!pair.equals(query)) {
      return false;
    }
    for (const std::size_t end : {0U, 1U}) {
      std::erase_if(query.sources[end].filters, [&](const ir::Expr* filter) {
        return !contains(pair.query.sources[end].filters, filter);
      });
    }
    ++uses;
    return true;
  }
};

std::vector<Candidate> repeated_predicates(ir::ExprPool& pool, std::span<const Query> queries) {
  std::vector<Candidate> candidates;
  for (const Query& query : queries) {
    if (!query.signature->takes_list() || query.arity() < 3) {
      continue;
    }
    for (const std::array<Pair, 2>& pair : pairs_of(pool, query)) {
      if (std::ranges::none_of(candidates, [&](Candidate& known) {
            return known.absorb(pair[0]) || known.absorb(pair[1]);
          })) {
        candidates.push_back({pair[0].query});
      }
    }
  }
  std::erase_if(candidates, [](const Candidate& candidate) { return candidate.uses < 2; });
  return candidates;
}

EdgeUse use_of(const Edge& edge, const Pair& pair) {
  EdgeUse use{&edge, pair.from, pair.to, {}};
  for (std::size_t i = 0; i < pair.written.size(); ++i) {
    if (contains(edge.query.conditions, pair.query.conditions[i])) {
      use.covered.push_back(pair.written[i]);
    }
  }
  return use;
}

}  // namespace

void EdgeSet::discover(const ir::Rule& rule, std::span<const Query> queries) {
  std::vector<Candidate> candidates = repeated_predicates(pool_, queries);

  // An edge without keys takes a sweep to list. Beside one with keys, it is cheaper as a check.
  const auto has_keys = [&](const Candidate& candidate) {
    return derive_keys(pool_, candidate.query.conditions, ir::mask_of(0), ir::mask_of(1))
        .compares_sides();
  };
  if (std::ranges::any_of(candidates, has_keys)) {
    std::erase_if(candidates, std::not_fn(has_keys));
  }

  for (Candidate& candidate : candidates) {
    edges_.push_back({edges_.size() + 1, std::move(candidate.query), &rule});
  }
}

std::vector<EdgeUse> EdgeSet::uses(const ir::Rule& rule, const Query& query) const {
  std::vector<EdgeUse> result;
  if (edges_.empty()) {
    return result;
  }

  for (const std::array<Pair, 2>& directions : pairs_of(pool_, query)) {
    std::optional<EdgeUse> best;
    for (const Edge& edge : edges_) {
      for (const Pair& pair : directions) {
        // Another rule's edge may be far weaker than the keys of this rule's other conjuncts.
        const bool fits =
            (edge.rule == &rule ? pair.implies(edge.query) : pair.equals(edge.query)) &&
            pair.passes_filters(edge.query);
        if (fits && (!best || edge.query.conditions.size() > best->covered.size())) {
          best = use_of(edge, pair);
        }
      }
    }
    if (best) {
      result.push_back(std::move(*best));
    }
  }
  return result;
}

}  // namespace crosscheck::scheduler
