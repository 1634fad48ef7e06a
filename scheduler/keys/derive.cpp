#include "scheduler/keys/derive.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "ir/core/limits.h"
#include "ir/passes/normalize.h"
#include "scheduler/keys/recursion.h"

namespace crosscheck::scheduler {
namespace {

using ir::Expr;
using ir::Op;
using Relation = Comparison::Relation;

/// After so many subexpressions, the rest of a huge condition offers no keys.
constexpr int max_visits = 2'000;

bool are_opposite(Side a, Side b) {
  return (a == Side::probe && b == Side::build) || (a == Side::build && b == Side::probe);
}

ir::Operands and_operands(const Expr* const& expr) {
  return expr->is(Op::logical_and) ? expr->operands : ir::Operands(&expr, 1);
}

/// The number that `expr` requires to be above zero, as in `0 < n`; and at least how large it is.
struct LowerBound {
  const Expr* number = nullptr;
  double least = 0;
};

LowerBound lower_bound_in(const Expr& expr) {
  const bool is_symmetric = expr.is(Op::equal) || expr.is(Op::not_equal);
  if (!is_symmetric && !expr.is(Op::less) && !expr.is(Op::less_equal)) {
    return {};
  }
  const std::size_t at = is_symmetric && expr[1].is(Op::constant) ? 0 : 1;
  const Expr& constant = expr[1 - at];
  if (!constant.is(Op::constant) || !constant.type->is_number()) {
    return {};
  }

  const double bound = constant.type->is(ir::TypeKind::floating)
                           ? ir::as_float(constant.immediate)
                           : static_cast<double>(ir::as_integer(constant.immediate));
  const bool is_strict = expr.is(Op::less) || expr.is(Op::not_equal);
  const double least = is_strict ? std::nextafter(bound, bound + 1) : bound;
  return least > 0 && (!expr.is(Op::not_equal) || bound == 0) ? LowerBound{&expr[at], least}
                                                              : LowerBound();
}

class Deriver {
 public:
  explicit Deriver(ir::ExprPool& pool) : pool_(pool) {}

  KeyChoices conjunction(ir::Operands conjuncts, const Sides& sides) {
    KeyChoices choices;
    choices.tag = next_tag_++;
    std::vector<Comparison> inequalities;
    std::vector<const Expr*> calls;
    for (const Expr* conjunct : conjuncts) {
      if (recursion_ != nullptr && conjunct->metered) {
        calls.push_back(conjunct);
      } else if (calls.empty()) {
        add_conjunct(*conjunct, sides, choices, inequalities);
      }
    }
    add_ranges(inequalities, choices);

    // Within a recursion, only a conjunct that comes before the calls spares them when it is false.
    // If one call decides, its keys account for its steps; of two, one could use them all up
    // unseen.
    if (calls.size() == 1 && !choices.compares_sides()) {
      add_factor(factor(*calls.front(), sides), choices);
    }
    return choices;
  }

 private:
  Alternatives alternatives(const Expr* expr, const Sides& sides) {
    return conjunction(and_operands(expr), sides).alternatives();
  }

  void add_conjunct(const Expr& conjunct, const Sides& sides, KeyChoices& choices,
                    std::vector<Comparison>& inequalities) {
    const Side side = sides.of(conjunct);
    if (side != Side::mixed) {
      (side == Side::build ? choices.build_guards : choices.probe_guards).push_back(&conjunct);
      return;
    }

    if (conjunct.is(ir::AnyOp::equal)) {
      add_conjunct(*same_keys(conjunct[0], conjunct[1]), sides, choices, inequalities);
      return;
    }

    const std::optional<Comparison> written = as_written(pool_, conjunct, sides);
    for (const std::optional<Comparison>& comparison : {written, as_sums(pool_, conjunct, sides)}) {
      if (comparison && comparison->relation == Relation::equal) {
        choices.equalities.emplace_back(*comparison).by_content =
            !sides.has_lasting_word(*comparison->probe) ||
            !sides.has_lasting_word(*comparison->build);
        return;
      }
      if (comparison) {
        inequalities.push_back(*comparison);
      }
    }
    add_factor(factor(conjunct, sides), choices);
  }

  static void add_factor(Alternatives factor, KeyChoices& choices) {
    if (!factor.empty()) {
      choices.factors.push_back(std::move(factor));
    }
  }

  /// The inequalities on one value of the build side make one range.
  void add_ranges(std::span<const Comparison> inequalities, KeyChoices& choices) {
    Alternatives ranges;
    for (const Comparison& inequality : inequalities) {
      auto range = std::ranges::find(ranges, inequality.build,
                                     [](const KeyPair& pair) { return pair.build.operands[0]; });
      if (range == ranges.end()) {
        const std::uint32_t tag = next_tag_++;
        range = ranges.insert(range, KeyPair{{KeyKind::between, {nullptr, nullptr}, {}, tag},
                                             {KeyKind::order, {inequality.build}, {}, tag}});
      }
      const bool is_low = inequality.relation == Relation::above;
      range->probe.operands[is_low ? 0 : 1] = inequality.probe;
      (is_low ? range->probe.excludes_low : range->probe.excludes_high) = inequality.strict;
    }

    std::ranges::stable_sort(ranges, {}, [](const KeyPair& pair) {
      return std::ranges::count(pair.probe.operands, nullptr);
    });
    add_factor(std::move(ranges), choices);
  }

  Alternatives factor(const Expr& expr, const Sides& sides) {
    if (--visits_left_ < 0) {
      return {};
    }
    switch (expr.op) {
      case Op::logical_or:
        return disjunction(expr.operands, sides);
      case Op::choose:
        return choice(expr, sides);
      case Op::for_any:
      case Op::for_all:
        return loop(expr.op, expr.immediate, expr[0], &expr[1], sides);
      case Op::member_of:
        return membership(expr[0], expr[1], sides);
      case Op::include:
        return expr[0].type->is_collection() ? members(Op::for_all, expr[1], expr[0], sides)
                                             : Alternatives();
      case Op::synonym:
      case Op::antonym:
        return related_words(expr, sides);
      case Op::call:
        return recursion_ != nullptr ? inner_call(expr, sides) : outer_call(expr, sides);
      case Op::dynamic:
        return expr.is(ir::AnyOp::member_of) ? dynamic_membership(expr[0], expr[1], sides)
                                             : Alternatives();
      case Op::reaches:
        return reachability(expr, sides);
      default:
        const LowerBound bound = lower_bound_in(expr);
        return bound.number != nullptr ? positive(*bound.number, bound.least, sides)
                                       : Alternatives();
    }
  }

  /// The keys of `least <= number`, for a `least` above zero.
  Alternatives positive(const Expr& number, double least, const Sides& sides) {
    const Expr& counted = number.is(Op::size) ? number[0] : number;
    if (counted.is(Op::intersect)) {
      return members(Op::for_any, counted[0], counted[1], sides);
    }
    if (counted.is(Op::count) && !counted.metered) {
      return loop(Op::for_any, counted.immediate, counted[0], &counted[1], sides);
    }
    if (number.is(Op::similarity) && can_pair_members(number[0], number[1], sides)) {
      const std::size_t build = sides.of(number[0]) == Side::build ? 0 : 1;
      const std::uint32_t tag = next_tag_++;
      return {{{.kind = KeyKind::prefix,
                .operands = {&number[1 - build]},
                .tag = tag,
                .threshold = least},
               {.kind = KeyKind::prefix,
                .operands = {&number[build]},
                .tag = tag,
                .threshold = least}}};
    }
    return {};
  }

  /// Equal values of the type `any` may have different words, as 1 and 1.0 do.
  const Expr* same_keys(const Expr& a, const Expr& b) {
    const ir::Shape key{Op::dynamic, &ir::integer_type, static_cast<ir::Word>(ir::AnyOp::key)};
    return pool_.make({Op::equal, &ir::boolean_type},
                      {pool_.make(key, {&a}), pool_.make(key, {&b})});
  }

  Alternatives dynamic_membership(const Expr& value, const Expr& whole, const Sides& sides) {
    if (!can_pair_members(value, whole, sides)) {
      return {};
    }
    const Expr* members = pool_.make({Op::from_any, &ir::any_list_type, 1}, {&whole});
    return loop(Op::for_any, sides.free_slot(), *members,
                same_keys(*member_of(*members, sides), value), sides);
  }

  Alternatives reachability(const Expr& expr, const Sides& sides) {
    std::vector<const Expr*> operands(expr.operands.begin(), expr.operands.end());
    operands.erase(operands.begin() + 1);
    return membership(
        expr[1], *pool_.make({Op::reachable, expr[0].type->record->set_type}, operands), sides);
  }

  Alternatives disjunction(ir::Operands operands, const Sides& sides) {
    std::vector<Alternatives> branches;
    for (const Expr* operand : operands) {
      if (branches.emplace_back(alternatives(operand, sides)).empty()) {
        return {};
      }
    }
    return unite(branches);
  }

  /// `c ? p : q` is `(c and p) or (!c and q) or (c and !c)`; the last is there for a fault in c.
  Alternatives choice(const Expr& expr, const Sides& sides) {
    const Expr* condition = &expr[0];
    if (recursion_ != nullptr && condition->metered) {
      return {};
    }
    const Expr* opposite = ir::negated(pool_, *condition);
    const auto conjoin = [&](const Expr* a, const Expr* b) {
      return ir::connect(pool_, Op::logical_and, std::array{a, b});
    };

    std::vector branches{conjoin(condition, &expr[1]), conjoin(opposite, &expr[2])};
    if (condition->can_fault) {
      branches.push_back(conjoin(condition, opposite));
    }
    return disjunction(branches, sides);
  }

  Alternatives loop(Op quantifier, ir::Word slot, const Expr& domain, const Expr* body,
                    const Sides& sides) {
    if (domain.is(Op::members)) {
      return loop(quantifier, slot, domain[0], body, sides);
    }
    const Side side = sides.of(domain);
    const bool is_counting = domain.is(Op::range) && domain.immediate != 0;
    const bool hides_steps =
        recursion_ == nullptr
            ? is_counting && body->metered
            : is_counting || domain.metered || (quantifier == Op::for_all && body->metered);
    if (side == Side::mixed || hides_steps || domain.is(Op::records)) {
      return {};
    }

    const Key mark{.kind = KeyKind::mark, .tag = next_tag_++};
    Key over{quantifier == Op::for_any ? KeyKind::each : KeyKind::rarest, {&domain}};
    over.slot = static_cast<std::uint32_t>(slot);
    over.calls = recursion_ != nullptr && body->metered;

    Alternatives pairs = alternatives(body, sides.with_local(slot, domain));
    for (KeyPair& pair : pairs) {
      Key& own = key_of(pair, side);
      if (quantifier == Op::for_any) {
        own = wrap(over, std::move(own));
        continue;
      }
      Key rarest = over;
      rarest.parts = {std::move(own), mark};
      own = std::move(rarest);

      Key& other = key_opposite(pair, side);
      other = {KeyKind::either, {}, {std::move(other), mark}};
    }
    return pairs;
  }

  const Expr* member_of(const Expr& collection, const Sides& sides) {
    return pool_.make({Op::local, collection.type->member, sides.free_slot()});
  }

  bool can_pair_members(const Expr& a, const Expr& b, const Sides& sides) const {
    return are_opposite(sides.of(a), sides.of(b)) && sides.free_slot() < ir::max_variables &&
           (recursion_ == nullptr || (!a.metered && !b.metered));
  }

  /// `value in S` has the keys of `for any x in S (x == value)`.
  Alternatives membership(const Expr& value, const Expr& collection, const Sides& sides) {
    if (!can_pair_members(value, collection, sides)) {
      return {};
    }
    const Expr* body =
        pool_.make({Op::equal, &ir::boolean_type}, {member_of(collection, sides), &value});
    return loop(Op::for_any, sides.free_slot(), collection, body, sides);
  }

  /// The keys of `for any x in some (x in other)`, or `for all`.
  Alternatives members(Op quantifier, const Expr& some, const Expr& other, const Sides& sides) {
    if (!can_pair_members(some, other, sides)) {
      return {};
    }
    const Expr* body =
        pool_.make({Op::member_of, &ir::boolean_type}, {member_of(some, sides), &other});
    return loop(quantifier, sides.free_slot(), some, body, sides);
  }

  Alternatives related_words(const Expr& expr, const Sides& sides) {
    if (!can_pair_members(expr[0], expr[1], sides)) {
      return {};
    }
    const std::size_t build = sides.of(expr[0]) == Side::build ? 0 : 1;
    const std::uint32_t tag = next_tag_++;
    return {{{expr.is(Op::synonym) ? KeyKind::synonyms : KeyKind::antonyms,
              {&expr[1 - build]},
              {},
              tag},
             {KeyKind::word, {&expr[build]}, {}, tag}}};
  }

  /// A constant argument, such as a limit on the depth, can ride with either side.
  Alternatives outer_call(const Expr& call, const Sides& sides) {
    Alternatives result;
    for (const Side side_of_constants : {Side::probe, Side::build}) {
      std::optional<Recursion> recursion = Recursion::start(call, sides, side_of_constants);
      if (!recursion) {
        break;
      }

      recursion_ = &*recursion;
      const Alternatives bodies = alternatives(recursion->body(pool_), recursion->sides());
      recursion_ = nullptr;
      for (const KeyPair& body : bodies) {
        result.push_back(recursion->close(body));
      }
      if (!recursion->has_constants()) {
        break;
      }
    }
    return result;
  }

  Alternatives inner_call(const Expr& call, const Sides& sides) {
    if (std::optional<KeyPair> again = recursion_->repeat(call, sides)) {
      return {std::move(*again)};
    }

    const Expr* body = recursion_->enter_partner(pool_, call, sides);
    if (body == nullptr) {
      return {};
    }
    Alternatives result = alternatives(body, sides);
    recursion_->leave_partner();
    return result;
  }

  ir::ExprPool& pool_;
  Recursion* recursion_ = nullptr;  // the one whose body is being read
  std::uint32_t next_tag_ = 0;
  int visits_left_ = max_visits;
};

}  // namespace

KeyChoices derive_keys(ir::ExprPool& pool, ir::Operands conjuncts, ir::VariableMask probe,
                       ir::VariableMask build) {
  return Deriver(pool).conjunction(conjuncts, Sides(probe, build));
}

}  // namespace crosscheck::scheduler
