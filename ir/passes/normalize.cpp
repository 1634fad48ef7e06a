#include "ir/passes/normalize.h"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_set>
#include <vector>

#include "ir/core/limits.h"
#include "ir/core/program.h"
#include "ir/passes/fold.h"

namespace crosscheck::ir {
namespace {

// Inlining and unrolling copy expressions. Past these sizes a call or loop stays as it is.
constexpr std::uint32_t max_result_size = 50'000;
constexpr std::int64_t max_visits = 500'000;

/// What the variables of the expression being read stand for in the one being built.
struct Scope {
  Operands arguments;               // none if the parameters stay as they are
  std::vector<const Expr*> locals;  // by slot; null for one that stays as it is
  std::uint32_t next_slot = 0;
  bool verbatim = false;  // inside a budget: only substitute

  Scope with_local(Word slot, const Expr* value) const {
    Scope inner = *this;
    inner.locals.resize(std::max<std::size_t>(locals.size(), slot + 1));
    inner.locals[slot] = value;
    return inner;
  }
};

Shape without_site(Shape shape) {
  shape.site = 0;
  return shape;
}

bool starts_search(const Expr& expr) {
  return expr.is_search() || (expr.is(Op::call) && expr.callee->searches);
}

class Normalizer {
 public:
  explicit Normalizer(ExprPool& pool) : pool_(pool) {}

  const Expr* rewrite(const Expr& expr, const Scope& scope) {
    const Expr* result = rewrite_node(expr, scope);
    if (starts_search(*result)) {
      searches_made_.push_back(result);
    }
    return result;
  }

  const std::vector<const Expr*>& searches_made() const { return searches_made_; }

 private:
  const Expr* rewrite_node(const Expr& expr, const Scope& scope) {
    --visits_left_;
    if (expr.is(Op::parameter)) {
      return scope.arguments.empty() ? &expr : scope.arguments[expr.immediate];
    }
    if (expr.is(Op::local) && expr.immediate < scope.locals.size() &&
        scope.locals[expr.immediate] != nullptr) {
      return scope.locals[expr.immediate];
    }
    if (expr.is_loop()) {
      return rewrite_loop(expr, scope);
    }

    std::vector<const Expr*> operands;
    for (const Expr* operand : expr.operands) {
      operands.push_back(rewrite(*operand, scope));
    }
    if (scope.verbatim) {
      return pool_.make(without_site(expr), operands);
    }
    return simplify(expr, operands, scope);
  }

  const Expr* simplify(const Expr& expr, Operands operands, const Scope& scope) {
    switch (expr.op) {
      case Op::logical_not:
        return negated(pool_, *operands[0]);
      case Op::logical_and:
      case Op::logical_or:
        return connect(pool_, expr.op, operands);
      case Op::choose:
        return simplify_choice(expr, operands);
      case Op::equal:
      case Op::not_equal:
        return simplify_equality(expr, operands);
      case Op::call:
        return inline_call(expr, operands, scope);
      default:
        return fold(pool_, without_site(expr), operands);
    }
  }

  /// `p == true` is p.
  const Expr* simplify_equality(const Expr& expr, Operands operands) {
    for (const std::size_t side : {0U, 1U}) {
      if (operands[side]->type->is(TypeKind::boolean) && operands[side]->is(Op::constant)) {
        const Expr* other = operands[1 - side];
        return operands[side]->is_constant(expr.is(Op::equal)) ? other : negated(pool_, *other);
      }
    }
    return fold(pool_, without_site(expr), operands);
  }

  /// `c ? p : false` is `c and p`, unless c can fault: a false p would then hide the fault.
  const Expr* simplify_choice(const Expr& expr, Operands operands) {
    const Expr* condition = operands[0];
    if (condition->is(Op::constant)) {
      return operands[condition->is_constant(true) ? 1 : 2];
    }

    if (expr.type->is(TypeKind::boolean) && !condition->can_fault) {
      for (const std::size_t branch : {1U, 2U}) {
        if (operands[branch]->is(Op::constant)) {
          const bool value = operands[branch]->is_constant(true);
          const Expr* test = value == (branch == 1) ? condition : negated(pool_, *condition);
          return connect(pool_, value ? Op::logical_or : Op::logical_and,
                         std::array{test, operands[3 - branch]});
        }
      }
    }
    return pool_.make(without_site(expr), operands);
  }

  const Expr* inline_call(const Expr& call, Operands arguments, const Scope& scope) {
    const Expr& body = *call.callee->body;
    const bool can_inline = !call.callee->recursive && !call.callee->is_opaque &&
                            visits_left_ > 0 && std::ranges::none_of(arguments, &Expr::metered) &&
                            scope.next_slot + body.slots <= max_variables;
    if (can_inline) {
      const Expr* inlined = rewrite(body, {arguments, {}, scope.next_slot});
      if (inlined->size <= max_result_size && inlined->height <= max_expanded_height &&
          scope.next_slot + inlined->loop_depth <= max_variables) {
        return inlined;
      }
    }
    return pool_.make(without_site(call), arguments);
  }

  const Expr* rewrite_loop(const Expr& loop, const Scope& scope) {
    const Expr* domain = rewrite(loop[0], scope);
    const bool is_budget = loop.is_counting_loop() && loop[1].metered;
    if (!scope.verbatim && !is_budget && loop.is_quantifier()) {
      if (const Expr* unrolled = unroll(loop, *domain, scope)) {
        return unrolled;
      }
    }

    const Type* type =
        domain->is(Op::range) || loop.is(Op::repeat) ? domain->type : domain->type->member;
    Scope inner = scope.with_local(loop.immediate, pool_.make({Op::local, type, scope.next_slot}));
    inner.next_slot += 1;
    inner.verbatim |= is_budget;
    return pool_.make({loop.op, loop.type, scope.next_slot}, {domain, rewrite(loop[1], inner)});
  }

  const Expr* unroll(const Expr& loop, const Expr& domain, const Scope& scope) {
    const std::optional<std::vector<const Expr*>> members = known_members(pool_, domain);
    if (!members) {
      return nullptr;
    }

    std::vector<const Expr*> passes;
    for (const Expr* member : *members) {
      if (visits_left_ <= 0) {
        return nullptr;
      }
      passes.push_back(rewrite(loop[1], scope.with_local(loop.immediate, member)));
    }
    return connect(pool_, loop.is(Op::for_any) ? Op::logical_or : Op::logical_and, passes);
  }

  ExprPool& pool_;
  std::int64_t visits_left_ = max_visits;
  std::vector<const Expr*> searches_made_;
};

}  // namespace

const Expr* normalize(ExprPool& pool, const Expr& expr, Operands arguments,
                      std::uint32_t first_slot) {
  return Normalizer(pool).rewrite(expr, {arguments, {}, first_slot});
}

std::vector<const Expr*> dropped_searches(ExprPool& pool, const Expr& expr, Operands arguments) {
  if (!expr.searches) {
    return {};
  }
  Normalizer normalizer(pool);
  std::unordered_set<const Expr*> known;
  for (std::vector pending{normalizer.rewrite(expr, {arguments, {}})}; !pending.empty();) {
    const Expr* part = pending.back();
    pending.pop_back();
    if (known.insert(part).second) {
      pending.insert(pending.end(), part->operands.begin(), part->operands.end());
    }
  }

  // A loop is known by its domain, which stays the same if the loop is negated.
  std::vector<const Expr*> dropped;
  for (const Expr* made : normalizer.searches_made()) {
    if (known.insert(made->is_search() ? &(*made)[0] : made).second) {
      dropped.push_back(made);
    }
  }
  return dropped;
}

const Expr* with_local_as(ExprPool& pool, const Expr& expr, Word slot, const Expr& value,
                          std::uint32_t first_slot) {
  return Normalizer(pool).rewrite(expr, Scope{{}, {}, first_slot}.with_local(slot, &value));
}

const Expr* negated(ExprPool& pool, const Expr& expr) {
  const auto as = [&](Op op, std::initializer_list<const Expr*> operands) {
    return pool.make({op, &boolean_type, expr.immediate}, operands);
  };

  switch (expr.op) {
    case Op::constant:
      return pool.boolean(expr.immediate == 0);
    case Op::logical_not:
      return &expr[0];
    case Op::logical_and:
    case Op::logical_or: {
      std::vector<const Expr*> operands;
      for (const Expr* operand : expr.operands) {
        operands.push_back(negated(pool, *operand));
      }
      return connect(pool, expr.is(Op::logical_or) ? Op::logical_and : Op::logical_or, operands);
    }
    case Op::choose:
      return as(Op::choose, {&expr[0], negated(pool, expr[1]), negated(pool, expr[2])});
    case Op::equal:
      return as(Op::not_equal, {&expr[0], &expr[1]});
    case Op::not_equal:
      return as(Op::equal, {&expr[0], &expr[1]});
    case Op::less:
      return as(Op::less_equal, {&expr[1], &expr[0]});
    case Op::less_equal:
      return as(Op::less, {&expr[1], &expr[0]});
    case Op::for_any:
    case Op::for_all:
      if (!expr.is_counting_loop() || !expr[1].metered) {
        return as(expr.is(Op::for_any) ? Op::for_all : Op::for_any,
                  {&expr[0], negated(pool, expr[1])});
      }
      [[fallthrough]];
    default:
      return pool.make({Op::logical_not, &boolean_type}, {&expr});
  }
}

const Expr* connect(ExprPool& pool, Op connective, Operands operands) {
  const bool decisive = connective == Op::logical_or;

  std::vector<const Expr*> kept;
  std::unordered_set<const Expr*> seen;
  for (const Expr* const& operand : operands) {
    if (operand->is_constant(decisive)) {
      return operand;
    }
    for (const Expr* part : operand->is(connective) ? operand->operands : Operands(&operand, 1)) {
      // A repeated operand is dropped, unless it uses up steps each time.
      if (!part->is(Op::constant) && (seen.insert(part).second || part->metered)) {
        kept.push_back(part);
      }
    }
  }

  if (kept.size() <= 1) {
    return kept.empty() ? pool.boolean(!decisive) : kept[0];
  }
  return pool.make({connective, &boolean_type}, kept);
}

}  // namespace crosscheck::ir
