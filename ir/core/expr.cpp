#include "ir/core/expr.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <mutex>
#include <unordered_set>
#include <vector>

#include <boost/container_hash/hash.hpp>

#include "ir/core/program.h"

namespace crosscheck::ir {
namespace {

struct Identity {
  std::size_t operator()(const Expr* expr) const {
    std::size_t hash = boost::hash_range(expr->operands.begin(), expr->operands.end());
    boost::hash_combine(hash, static_cast<int>(expr->op));
    boost::hash_combine(hash, expr->type);
    boost::hash_combine(hash, expr->immediate);
    boost::hash_combine(hash, expr->site);
    return hash;
  }

  bool operator()(const Expr* a, const Expr* b) const {
    return static_cast<const Shape&>(*a) == *b && std::ranges::equal(a->operands, b->operands);
  }
};

bool faults_by_itself(const Expr& expr) {
  switch (expr.op) {
    case Op::fault:
    case Op::negate:
    case Op::add:
    case Op::subtract:
    case Op::multiply:
    case Op::divide:
    case Op::remainder:
    case Op::small:
    case Op::element:
    case Op::merge:
    case Op::substring:
    case Op::slice:
    case Op::to_any:
    case Op::from_any:
    case Op::host:
    case Op::global:
    case Op::builtin:
    case Op::to_set:
    case Op::lower:
    case Op::words:
    case Op::join:
    case Op::find_all:
    case Op::replace:
    case Op::reachable:
    case Op::filter:
    case Op::map:
    case Op::call:
      return true;
    case Op::dynamic:
      return !expr.is(AnyOp::equal) && !expr.is(AnyOp::key) && !expr.is(AnyOp::kind);
    default:
      return expr.is_counting_loop();
  }
}

std::uint32_t saturating_sum(std::uint32_t a, std::uint32_t b) {
  return std::min(a, std::numeric_limits<std::uint32_t>::max() - b) + b;
}

void absorb_callee(Expr& expr) {
  const Function& callee = *expr.callee;
  expr.metered |= callee.recursive;
  expr.searches |= callee.searches;

  // A call within a recursion has its stack counted as it runs, and its body may not be made yet.
  if (callee.body != nullptr) {
    expr.size = saturating_sum(expr.size, callee.body->size);
    expr.height = std::max(expr.height, callee.body->height + 1);
    expr.metered |= callee.body->metered;
    expr.is_costly |= callee.body->is_costly;
  }
}

void derive_properties(Expr& expr) {
  for (const Expr* operand : expr.operands) {
    expr.parameters |= operand->parameters;
    expr.locals |= operand->locals;
    expr.slots = std::max(expr.slots, operand->slots);
    expr.size = saturating_sum(expr.size, operand->size);
    expr.height = std::max(expr.height, operand->height + 1);
    expr.can_fault |= operand->can_fault;
    expr.metered |= operand->metered;
    expr.searches |= operand->searches;
    expr.is_costly |= operand->is_costly;
    expr.loop_depth = std::max(expr.loop_depth, operand->loop_depth);
  }
  expr.can_fault |= faults_by_itself(expr);
  expr.metered |= expr.is_counting_loop();
  expr.searches |= expr.is(Op::records);
  expr.is_costly |= (expr.op >= Op::to_set && expr.op <= Op::reachable) || expr.is(Op::records) ||
                    expr.is(Op::members) ||
                    (expr.is(Op::builtin) && is_costly(static_cast<Builtin>(expr.immediate)));
  expr.loop_depth += expr.is_loop() ? 1 : 0;

  if (expr.is(Op::parameter)) {
    expr.parameters = mask_of(expr.immediate);
  } else if (expr.is(Op::local)) {
    expr.locals = mask_of(expr.immediate);
  } else if (expr.is_loop()) {
    expr.locals = expr[0].locals | (expr[1].locals & ~mask_of(expr.immediate));
  } else if (expr.is(Op::call)) {
    absorb_callee(expr);
  }
  if (expr.is(Op::local) || expr.is_loop()) {
    expr.slots = std::max(expr.slots, static_cast<std::uint32_t>(expr.immediate + 1));
  }
}

}  // namespace

struct ExprPool::Store {
  std::mutex mutex;
  std::deque<Expr> expressions;
  std::deque<std::vector<const Expr*>> operand_lists;
  std::unordered_set<const Expr*, Identity, Identity> known;
};

ExprPool::ExprPool() : store_(std::make_unique<Store>()) {}

ExprPool::~ExprPool() = default;

const Expr* ExprPool::make(const Shape& shape, Operands operands) {
  Expr wanted{shape, operands};

  const std::scoped_lock lock(store_->mutex);
  if (const auto found = store_->known.find(&wanted); found != store_->known.end()) {
    return *found;
  }

  wanted.operands = store_->operand_lists.emplace_back(operands.begin(), operands.end());
  derive_properties(wanted);
  return *store_->known.insert(&store_->expressions.emplace_back(wanted)).first;
}

}  // namespace crosscheck::ir
