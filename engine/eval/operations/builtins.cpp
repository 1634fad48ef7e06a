#include "engine/eval/operations/builtins.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <ranges>

#include <boost/unordered/unordered_flat_set.hpp>

#include "engine/eval/operations/content_order.h"

namespace crosscheck::engine {
namespace {

using ir::Builtin;
using ir::FaultKind;
using ir::Outcome;
using ir::Word;

Builtin which(const ir::Expr& expr) {
  return static_cast<Builtin>(expr.immediate);
}

}  // namespace

Outcome Builtins::apply(const ir::Expr& expr, Words operands) {
  found_.clear();
  switch (which(expr)) {
    case Builtin::tuple:
      return values_.make(operands);
    case Builtin::after:
      return {operands[1]};
    case Builtin::in_domain:
      add_image(operands[0], operands[1], found_);
      return {ir::from_bool(!found_.empty())};
    case Builtin::apply:
      add_image(operands[0], operands[1], found_);
      return found_.size() == 1 ? Outcome{found_[0]}
                                : ir::failure(found_.empty() ? FaultKind::outside_domain
                                                             : FaultKind::not_one_value);
    case Builtin::only:
      return values_.words(operands[0]).size() == 1 ? Outcome{values_.words(operands[0])[0]}
                                                    : ir::failure(FaultKind::not_one_value);
    default:
      return on_sets(expr, operands);
  }
}

Outcome Builtins::on_sets(const ir::Expr& expr, Words operands) {
  const auto members = [&](std::size_t i) { return values_.words(operands[i]); };
  switch (which(expr)) {
    case Builtin::set:
      return set({operands.begin(), operands.end()});
    case Builtin::interval:
      return interval(ir::as_integer(operands[0]), ir::as_integer(operands[1]));
    case Builtin::difference:
      std::ranges::set_difference(members(0), members(1), std::back_inserter(found_));
      return values_.make(found_);
    case Builtin::product:
      return product(members(0), members(1));
    case Builtin::unite_all:
    case Builtin::intersect_all:
      return combine_all(members(0), which(expr) == Builtin::unite_all);
    case Builtin::least:
    case Builtin::greatest: {
      const auto precedes = [&](Word a, Word b) {
        return std::is_lt(compare_content(values_, *expr.type, a, b));
      };
      if (operands[0] == 0) {
        return ir::failure(FaultKind::empty_set);
      }
      const auto [least, greatest] = std::ranges::minmax(members(0), precedes);
      return {which(expr) == Builtin::least ? least : greatest};
    }
    case Builtin::sort:
      return values_.make(sorted_members(values_, *expr[0].type, operands[0]));
    default:
      return on_relations(expr, operands);
  }
}

Outcome Builtins::on_relations(const ir::Expr& expr, Words operands) {
  const auto each = [&](auto make) {
    std::ranges::transform(pairs_of(operands[0]), std::back_inserter(found_), make);
    return set(found_);
  };
  switch (which(expr)) {
    case Builtin::domain:
      return each(&Pair::first);
    case Builtin::range:
      return each(&Pair::second);
    case Builtin::inverse:
      return each([&](const Pair& old) { return pair(old.second, old.first); });
    case Builtin::is_function:
      return {ir::from_bool(values_.words(each(&Pair::first).word).size() ==
                            values_.words(operands[0]).size())};
    case Builtin::image:
      for (const Word first : values_.words(operands[1])) {
        add_image(operands[0], first, found_);
      }
      return set(found_);
    case Builtin::compose:
      return compose(operands[0], operands[1]);
    case Builtin::override_with: {
      std::vector<Word> kept(values_.words(operands[1]).begin(), values_.words(operands[1]).end());
      std::ranges::copy_if(values_.words(operands[0]), std::back_inserter(kept), [&](Word old) {
        found_.clear();
        add_image(operands[1], values_.words(old)[0], found_);
        return found_.empty();
      });
      return set(std::move(kept));
    }
    case Builtin::closure:
      return closure(operands[0]);
    case Builtin::group:
      return group(operands[0]);
    default:
      return on_sequences(expr, operands);
  }
}

Outcome Builtins::on_sequences(const ir::Expr& expr, Words operands) {
  switch (which(expr)) {
    case Builtin::sequence:
      return sequence(operands);
    case Builtin::as_sequence:
      return sequence(values_.words(operands[0]));
    case Builtin::is_sequence:
      return {ir::from_bool(as_list(operands[0], found_).fault == FaultKind::none)};
    case Builtin::reverse:
      std::ranges::reverse_copy(values_.words(operands[0]), std::back_inserter(found_));
      return values_.make(found_);
    case Builtin::as_list:
    case Builtin::concatenate:
      for (const Word part :
           which(expr) == Builtin::as_list ? operands : values_.words(operands[0])) {
        if (const Outcome outcome = as_list(part, found_); outcome.fault != FaultKind::none) {
          return outcome;
        }
      }
      return values_.make(found_);
    default:
      return on_text(expr, operands);
  }
}

Outcome Builtins::interval(std::int64_t first, std::int64_t last) {
  if (last < first) {
    return {};
  }
  const Word width = ir::from_integer(last) - ir::from_integer(first);
  if (width >= max_computed_members) {
    return past_size_limit;
  }
  std::vector<Word> members(width + 1);
  std::iota(members.begin(), members.end(), ir::from_integer(first));
  return set(std::move(members));
}

Outcome Builtins::product(Words firsts, Words seconds) {
  if (firsts.size() * seconds.size() > max_computed_members) {
    return past_size_limit;
  }
  for (const Word first : firsts) {
    std::ranges::transform(seconds, std::back_inserter(found_),
                           [&](Word second) { return pair(first, second); });
  }
  return set(found_);
}

Outcome Builtins::combine_all(Words sets, bool unites) {
  if (sets.empty()) {
    return unites ? Outcome() : ir::failure(FaultKind::empty_set);
  }
  if (sets.size() == 1) {
    return {sets[0]};
  }

  std::vector<Word> all(values_.words(sets[0]).begin(), values_.words(sets[0]).end());
  for (const Word other : sets.subspan(1)) {
    const Words members = values_.words(other);
    if (unites) {
      all.insert(all.end(), members.begin(), members.end());
    } else {
      std::erase_if(all, [&](Word member) { return !std::ranges::binary_search(members, member); });
    }
  }
  return set(std::move(all));
}

Outcome Builtins::compose(Word first, Word second) {
  const Pairs pairs = pairs_of(first);
  std::vector<Word> all;
  for (auto next = pairs.begin(); next != pairs.end();) {
    const Word start = next->first;
    for (found_.clear(); next != pairs.end() && next->first == start; ++next) {
      add_image(second, next->second, found_);
    }
    std::ranges::sort(found_);
    std::transform(found_.begin(), std::ranges::unique(found_).begin(), std::back_inserter(all),
                   [&](Word end) { return pair(start, end); });
    if (all.size() > max_computed_members) {
      return past_size_limit;
    }
  }
  return set(std::move(all));
}

Outcome Builtins::closure(Word relation) {
  const Pairs pairs = pairs_of(relation);
  Pairs all;
  for (auto next = pairs.begin(); next != pairs.end() && all.size() <= max_computed_members;) {
    const Word start = next->first;
    next = std::ranges::upper_bound(pairs, start, {}, &Pair::first);
    boost::unordered_flat_set<Word> reached;
    for (found_.assign(1, start); !found_.empty();) {
      const Word from = found_.back();
      found_.pop_back();
      for (const Pair& step : std::ranges::equal_range(pairs, from, {}, &Pair::first)) {
        if (reached.insert(step.second).second) {
          all.emplace_back(start, found_.emplace_back(step.second));
        }
      }
    }
  }
  if (all.size() > max_computed_members) {
    return past_size_limit;
  }
  found_.clear();
  std::ranges::transform(all, std::back_inserter(found_),
                         [&](const Pair& each) { return pair(each.first, each.second); });
  return set(found_);
}

Outcome Builtins::group(Word relation) {
  const Pairs pairs = pairs_of(relation);
  std::vector<Word> all;
  for (auto next = pairs.begin(); next != pairs.end();) {
    const Word first = next->first;
    for (found_.clear(); next != pairs.end() && next->first == first; ++next) {
      found_.push_back(next->second);
    }
    all.push_back(pair(first, values_.make(found_).word));
  }
  return set(std::move(all));
}

/// Appends its members.
Outcome Builtins::as_list(Word sequence, std::vector<Word>& members) const {
  const std::size_t before = members.size();
  for (const auto& [position, member] : pairs_of(sequence)) {
    members.push_back(member);
    if (position != members.size() - before) {
      return ir::failure(FaultKind::not_a_sequence);
    }
  }
  return members.size() > max_computed_members ? past_size_limit : Outcome();
}

Outcome Builtins::set(std::vector<Word> members) {
  std::ranges::sort(members);
  members.erase(std::ranges::unique(members).begin(), members.end());
  return values_.make(members);
}

Outcome Builtins::sequence(Words members) {
  std::vector<Word> pairs;
  for (const Word member : members) {
    pairs.push_back(pair(pairs.size() + 1, member));
  }
  return set(std::move(pairs));
}

Word Builtins::pair(Word first, Word second) {
  return values_.make(std::array{first, second}).word;
}

/// In the order of their words.
Builtins::Pairs Builtins::pairs_of(Word relation) const {
  Pairs pairs;
  for (const Word member : values_.words(relation)) {
    pairs.emplace_back(values_.words(member)[0], values_.words(member)[1]);
  }
  std::ranges::sort(pairs);
  return pairs;
}

void Builtins::add_image(Word relation, Word first, std::vector<Word>& seconds) {
  if (const Pairs* index =
          by_first_.find(values_, relation, 1, [&] { return pairs_of(relation); })) {
    std::ranges::transform(std::ranges::equal_range(*index, first, {}, &Pair::first),
                           std::back_inserter(seconds), &Pair::second);
    return;
  }
  for (const Word member : values_.words(relation)) {
    if (const Words parts = values_.words(member); parts[0] == first) {
      seconds.push_back(parts[1]);
    }
  }
}

}  // namespace crosscheck::engine
