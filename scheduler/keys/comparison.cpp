#include "scheduler/keys/comparison.h"

#include <algorithm>
#include <limits>
#include <vector>

#include "ir/passes/normalize.h"

namespace crosscheck::scheduler {
namespace {

using ir::Expr;
using ir::Op;
using Relation = Comparison::Relation;

constexpr std::size_t max_terms = 16;

struct Term {
  const Expr* expr;
  bool negative;
};

bool is_comparison(const Expr& expr) {
  return expr.is(Op::equal) || expr.is(Op::less) || expr.is(Op::less_equal);
}

Comparison compare(const Expr& expr, const Expr* probe, const Expr* build, bool build_is_left) {
  const Relation order = build_is_left ? Relation::below : Relation::above;
  return {probe, build, expr.is(Op::equal) ? Relation::equal : order, expr.is(Op::less)};
}

void collect_terms(const Expr& expr, bool negative, std::vector<Term>& terms) {
  if (expr.is(Op::negate)) {
    collect_terms(expr[0], !negative, terms);
  } else if ((expr.is(Op::add) || expr.is(Op::subtract)) && terms.size() <= max_terms) {
    collect_terms(expr[0], negative, terms);
    collect_terms(expr[1], negative != expr.is(Op::subtract), terms);
  } else {
    terms.push_back({&expr, negative});
  }
}

}  // namespace

std::optional<Comparison> as_written(ir::ExprPool& pool, const Expr& expr, const Sides& sides) {
  const bool is_exclusive_or = expr.is(Op::not_equal) && expr[0].type->is(ir::TypeKind::boolean);
  if (!is_comparison(expr) && !is_exclusive_or) {
    return std::nullopt;
  }

  const bool build_is_left = sides.of(expr[0]) == Side::build;
  const Expr* probe = &expr[build_is_left ? 1 : 0];
  const Expr* build = &expr[build_is_left ? 0 : 1];
  if (sides.of(*probe) != Side::probe || sides.of(*build) != Side::build) {
    return std::nullopt;
  }
  return is_exclusive_or ? Comparison{ir::negated(pool, *probe), build, Relation::equal, false}
                         : compare(expr, probe, build, build_is_left);
}

std::optional<Comparison> as_sums(ir::ExprPool& pool, const Expr& expr, const Sides& sides) {
  if (!is_comparison(expr) || !expr[0].type->is(ir::TypeKind::integer)) {
    return std::nullopt;
  }

  // The terms of "left - right", which is compared with zero.
  std::vector<Term> terms;
  collect_terms(expr[0], false, terms);
  collect_terms(expr[1], true, terms);
  const auto side_of = [&](const Term& term) { return sides.of(*term.expr); };
  const auto first_build = std::ranges::find(terms, Side::build, side_of);
  if (terms.size() <= 2 || terms.size() > max_terms || first_build == terms.end() ||
      std::ranges::count(terms, Side::probe, side_of) == 0 ||
      std::ranges::count(terms, Side::mixed, side_of) > 0) {
    return std::nullopt;
  }

  // One bound for any number of terms, so that the two ends of a band place a record alike.
  const ir::Word bound =
      std::numeric_limits<std::int64_t>::max() / std::max<std::size_t>(4, terms.size());
  const Expr* probe = nullptr;
  const Expr* build = nullptr;
  for (const Term& term : terms) {
    const bool is_build = side_of(term) == Side::build;
    const bool subtract = (term.negative != first_build->negative) == is_build;
    const Expr* value = pool.make({Op::small, &ir::integer_type, bound}, {term.expr});

    const Expr*& sum = is_build ? build : probe;
    if (sum != nullptr) {
      sum = pool.make({subtract ? Op::subtract : Op::add, &ir::integer_type}, {sum, value});
    } else {
      sum = subtract ? pool.make({Op::negate, &ir::integer_type}, {value}) : value;
    }
  }
  return compare(expr, probe, build, !first_build->negative);
}

}  // namespace crosscheck::scheduler
