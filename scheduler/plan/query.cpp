#include "scheduler/plan/query.h"

#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

#include "ir/passes/normalize.h"

namespace crosscheck::scheduler {
namespace {

using ir::Expr;

Query over(ir::ExprPool& pool, const ir::RuleSignature& signature,
           std::span<const ir::Type* const> types) {
  Query query;
  query.least_first = signature.least_first;
  query.signature = &signature;
  for (const ir::Type* type : types) {
    query.arguments.push_back(pool.parameter(query.sources.size(), type));
    query.sources.push_back({type->record, {}});
  }
  return query;
}

}  // namespace

std::vector<Query> whole_queries(const ir::Program& program, const ir::Rule& rule,
                                 std::size_t max_length) {
  std::vector<Query> queries;
  for (const ir::RuleSignature& signature : rule.signatures) {
    std::vector<const ir::Type*> types;
    if (!signature.takes_list()) {
      for (const ir::Parameter& parameter : signature.function->parameters) {
        types.push_back(parameter.type);
      }
      queries.push_back(over(program.pool, signature, types));
      continue;
    }

    const ir::Type* list = signature.function->parameters[0].type;
    while (types.size() < rule.max_length.value_or(max_length)) {
      types.push_back(list->member);
      Query& query = queries.emplace_back(over(program.pool, signature, types));
      query.arguments = {program.pool.make({ir::Op::make_list, list}, query.arguments)};
    }
  }
  return queries;
}

std::vector<Query> split_queries(const ir::Program& program, const ir::Rule& rule,
                                 std::size_t max_length) {
  std::vector<Query> queries = whole_queries(program, rule, max_length);
  for (Query& query : queries) {
    const Expr* body =
        ir::normalize(program.pool, *query.signature->function->body, query.arguments);
    query.never_holds = body->is_constant(false);
    add_conjuncts(program.pool, conjuncts_of(*body), query);
  }
  return queries;
}

Conditions conjuncts_of(const Expr& normal) {
  if (normal.is(ir::Op::logical_and)) {
    return {normal.operands.begin(), normal.operands.end()};
  }
  return normal.is_constant(true) ? Conditions() : Conditions{&normal};
}

void add_conjuncts(ir::ExprPool& pool, Conditions conjuncts, Query& query) {
  std::ranges::stable_sort(conjuncts, {}, [](const Expr* expr) {
    return std::tuple(expr->metered, expr->is_costly, expr->size);
  });
  for (const Expr* conjunct : conjuncts) {
    if (std::popcount(conjunct->parameters) > 1) {
      query.conditions.push_back(conjunct);
      continue;
    }
    const auto variable = static_cast<std::uint32_t>(
        conjunct->parameters == 0 ? 0 : std::countr_zero(conjunct->parameters));
    query.sources[variable].filters.push_back(
        renumbered(pool, query, *conjunct, variable, variable));
  }
}

const Expr* renumbered(ir::ExprPool& pool, const Query& query, const Expr& conjunct,
                       std::uint32_t first, std::uint32_t second) {
  std::vector<const Expr*> arguments(query.arity());
  arguments[second] = pool.parameter(1, &query.sources[second].type->type);
  arguments[first] = pool.parameter(0, &query.sources[first].type->type);
  return ir::normalize(pool, conjunct, arguments);
}

}  // namespace crosscheck::scheduler
