#include "ir/passes/fold.h"

#include <algorithm>

#include "ir/core/arithmetic.h"
#include "ir/core/limits.h"

namespace crosscheck::ir {
namespace {

bool is_integer_constant(const Expr* expr) {
  return expr->is(Op::constant) && expr->type->is(TypeKind::integer);
}

bool is_known_list(const Expr& expr) {
  return expr.is(Op::make_list) && !expr.can_fault;
}

const Expr* from_outcome(ExprPool& pool, const Type* type, Outcome outcome) {
  return outcome.fault == FaultKind::none
             ? pool.make({Op::constant, type, outcome.word})
             : pool.make({Op::fault, type, static_cast<Word>(outcome.fault)});
}

std::optional<Outcome> fold_integers(Op op, std::int64_t a, std::int64_t b) {
  switch (op) {
    case Op::to_float:
      return Outcome{from_float(static_cast<double>(a))};
    case Op::negate:
      return integer_arithmetic(Op::subtract, 0, a);
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::remainder:
    case Op::minimum:
    case Op::maximum:
      return integer_arithmetic(op, a, b);
    case Op::equal:
      return Outcome{from_bool(a == b)};
    case Op::not_equal:
      return Outcome{from_bool(a != b)};
    case Op::less:
      return Outcome{from_bool(a < b)};
    case Op::less_equal:
      return Outcome{from_bool(a <= b)};
    default:
      return std::nullopt;
  }
}

}  // namespace

const Expr* fold(ExprPool& pool, const Shape& shape, Operands operands) {
  if (!operands.empty() && std::ranges::all_of(operands, is_integer_constant)) {
    if (const std::optional<Outcome> outcome =
            fold_integers(shape.op, as_integer(operands.front()->immediate),
                          as_integer(operands.back()->immediate))) {
      return from_outcome(pool, shape.type, *outcome);
    }
  }

  if (shape.op == Op::size && is_known_list(*operands[0])) {
    return pool.integer(std::ssize(operands[0]->operands));
  }
  if (shape.op == Op::element && is_known_list(*operands[0]) && is_integer_constant(operands[1])) {
    const Operands members = operands[0]->operands;
    const Word index = operands[1]->immediate;
    return index < members.size()
               ? members[index]
               : from_outcome(pool, shape.type, failure(FaultKind::index_out_of_range));
  }
  return pool.make(shape, operands);
}

std::optional<std::vector<const Expr*>> known_members(ExprPool& pool, const Expr& domain) {
  if (is_known_list(domain)) {
    return std::vector(domain.operands.begin(), domain.operands.end());
  }
  if (!domain.is(Op::range) || !std::ranges::all_of(domain.operands, is_integer_constant)) {
    return std::nullopt;
  }

  std::vector<const Expr*> members;
  for (std::int64_t i = as_integer(domain[0].immediate); i < as_integer(domain[1].immediate); ++i) {
    if (members.size() == max_variables) {
      return std::nullopt;
    }
    members.push_back(pool.integer(i));
  }
  return members;
}

}  // namespace crosscheck::ir
