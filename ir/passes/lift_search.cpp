#include "ir/passes/lift_search.h"

#include <algorithm>

#include "ir/core/limits.h"

namespace crosscheck::ir {
namespace {

/// It is false just where the conditions are.
const Expr& strict(ExprPool& pool, const Expr& conditions) {
  if (!conditions.is(Op::logical_and)) {
    return conditions.is(Op::unless_false) ? conditions[0] : conditions;
  }
  std::vector<const Expr*> operands;
  for (const Expr* operand : conditions.operands) {
    operands.push_back(&strict(pool, *operand));
  }
  return *pool.make(conditions, operands);
}

class Lifter {
 public:
  Lifter(ExprPool& pool, const Expr* variable) : variables{variable}, pool_(pool) {}

  /// `bound` are the slots of the loops inside the body that enclose `expr`.
  const Expr* lift(const Expr& expr, VariableMask bound) {
    if (expr.is(Op::parameter) || (expr.is(Op::local) && (expr.locals & bound) == 0)) {
      const Expr* variable = pool_.make({expr.op, expr.type, expr.immediate});
      const auto position =
          static_cast<std::size_t>(std::ranges::find(variables, variable) - variables.begin());
      if (position == variables.size()) {
        variables.push_back(variable);
      }
      return pool_.parameter(position % max_variables, expr.type);
    }

    std::vector<const Expr*> operands;
    for (const Expr* operand : expr.operands) {
      const bool is_body = expr.is_loop() && !operands.empty();
      operands.push_back(lift(*operand, is_body ? bound | mask_of(expr.immediate) : bound));
    }
    return pool_.make(expr, operands);
  }

  std::vector<const Expr*> variables;  // by the parameter that stands for each

 private:
  ExprPool& pool_;
};

}  // namespace

const Expr* lift_search(Program& program, const Shape& loop, const Expr& domain, const Expr& body) {
  ExprPool& pool = program.pool;
  Lifter lifter(pool, pool.make({Op::local, domain.type->member, loop.immediate}));
  const Expr* predicate = lifter.lift(loop.op == Op::for_all ? body : strict(pool, body), 0);

  if (loop.op == Op::map || lifter.variables.size() > max_variables) {
    predicate = pool.boolean(true);
    lifter.variables.resize(1);
  } else if (loop.op == Op::for_all) {
    predicate = pool.make({Op::logical_not, &boolean_type}, {predicate});
  }

  Search& search = program.searches.emplace_back(
      Search{domain.type->member->record, predicate, program.sites[loop.site].mark});
  for (const Expr* variable : lifter.variables) {
    search.parameters.push_back(variable->type);
  }
  std::vector<const Expr*> operands(domain.operands.begin(), domain.operands.end());
  operands.insert(operands.end(), lifter.variables.begin() + 1, lifter.variables.end());
  return pool.make({domain.op, domain.type, program.searches.size() - 1}, operands);
}

}  // namespace crosscheck::ir
