#include "scheduler/plan/hoist.h"

#include <algorithm>

#include "ir/core/limits.h"

namespace crosscheck::scheduler {
namespace {

using ir::Expr;

/// Metered work stays inside the counting loop that pays for it.
const Expr* replace(ir::ExprPool& pool, const Expr& expr, bool is_in_budget, Hoisted& hoisted) {
  const ir::VariableMask own = ir::mask_of(hoisted.variable);
  const bool is_one_sided = expr.parameters == own || (expr.parameters & own) == 0;
  if (expr.parameters != 0 && is_one_sided && expr.locals == 0 && !expr.is_domain() &&
      !(is_in_budget && expr.metered)) {
    const auto known = std::ranges::find(hoisted.values, &expr);
    const auto position = static_cast<std::size_t>(known - hoisted.values.begin());
    if (known == hoisted.values.end()) {
      hoisted.values.push_back(&expr);
    }
    return pool.parameter(position % ir::max_variables, expr.type);
  }

  std::vector<const Expr*> operands;
  for (const Expr* operand : expr.operands) {
    operands.push_back(replace(pool, *operand, is_in_budget || expr.is_counting_loop(), hoisted));
  }
  return pool.make(expr, operands);
}

}  // namespace

std::optional<Hoisted> hoist(ir::ExprPool& pool, const Conditions& conditions,
                             std::uint32_t variable) {
  Hoisted hoisted{variable, {}, {}};
  for (const Expr* condition : conditions) {
    hoisted.conditions.push_back(replace(pool, *condition, false, hoisted));
  }
  return hoisted.values.size() <= ir::max_variables ? std::optional(std::move(hoisted))
                                                    : std::nullopt;
}

}  // namespace crosscheck::scheduler
