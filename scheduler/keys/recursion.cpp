#include "scheduler/keys/recursion.h"

#include <algorithm>
#include <cmath>

#include "ir/core/limits.h"
#include "ir/passes/normalize.h"

namespace crosscheck::scheduler {

using ir::Expr;

std::optional<Recursion> Recursion::start(const Expr& call, const Sides& sides,
                                          Side side_of_constants) {
  if (!call.callee->recursive) {
    return std::nullopt;
  }

  Recursion recursion(call);
  for (const Expr* argument : call.operands) {
    const Side side = sides.of(*argument);
    if (side == Side::mixed) {
      return std::nullopt;
    }
    recursion.has_constants_ |= side == Side::neither;
    recursion.parameter_sides_.push_back(side == Side::neither ? side_of_constants : side);
  }
  recursion.note_depth(call);
  return recursion;
}

const Expr* Recursion::body(ir::ExprPool& pool) const {
  std::vector<const Expr*> parameters;
  for (const ir::Parameter& parameter : call_.callee->parameters) {
    parameters.push_back(pool.parameter(parameters.size(), parameter.type));
  }
  return ir::normalize(pool, *call_.callee->body, parameters);
}

std::optional<KeyPair> Recursion::repeat(const Expr& call, const Sides& sides) {
  if (call.callee != call_.callee) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < call.operands.size(); ++i) {
    const Side side = sides.of(call[i]);
    if (call[i].metered || (side != Side::neither && side != parameter_sides_[i])) {
      return std::nullopt;
    }
  }

  const bool probe_moves = moves(call, sides, Side::probe);
  const bool build_moves = moves(call, sides, Side::build);
  if (!probe_moves && !build_moves) {
    return std::nullopt;
  }

  probe_moves_ |= probe_moves;
  build_moves_ |= build_moves;
  note_depth(call);
  return KeyPair{probe_moves ? passing(KeyKind::again, call, Side::probe) : Key(),
                 build_moves ? passing(KeyKind::again, call, Side::build) : Key()};
}

const Expr* Recursion::enter_partner(ir::ExprPool& pool, const Expr& call, const Sides& sides) {
  const ir::Function& partner = *call.callee;
  if (&partner == call_.callee || partner.component != call_.callee->component ||
      std::ranges::count(partner_calls_, &partner, &Expr::callee) > 0 ||
      std::ranges::any_of(call.operands, &Expr::metered) ||
      sides.free_slot() + partner.body->slots > ir::max_variables) {
    return nullptr;
  }

  note_depth(call);
  partner_calls_.push_back(&call);
  ++calls_per_visit_;
  return ir::normalize(pool, *partner.body, call.operands, sides.free_slot());
}

KeyPair Recursion::close(const KeyPair& body) const {
  RecursionBounds bounds;
  bounds.weight_doubles = probe_moves_ && build_moves_;
  bounds.weight = static_cast<std::uint32_t>(
      std::sqrt(static_cast<double>(ir::max_steps) / ir::steps_per_call / calls_per_visit_));

  // The first visit, and the partners that the last one calls, take their share as well.
  const std::uint64_t visits = ir::max_recursion_depth / depth_per_visit_;
  bounds.depth = static_cast<std::uint32_t>((std::max<std::uint64_t>(visits, 2) - 2) /
                                            (bounds.weight_doubles ? 2 : 1));
  bounds.weight = visits < 2 ? 0 : bounds.weight;

  KeyPair pair{passing(KeyKind::recursion, call_, Side::probe),
               passing(KeyKind::recursion, call_, Side::build)};
  pair.probe.parts = {body.probe};
  pair.build.parts = {body.build};
  pair.probe.bounds = pair.build.bounds = bounds;
  return pair;
}

ir::VariableMask Recursion::parameters_of(Side side) const {
  ir::VariableMask mask = 0;
  for (std::size_t i = 0; i < parameter_sides_.size(); ++i) {
    mask |= parameter_sides_[i] == side ? ir::mask_of(i) : 0;
  }
  return mask;
}

Key Recursion::passing(KeyKind kind, const Expr& call, Side side) const {
  Key key{kind};
  for (std::size_t i = 0; i < parameter_sides_.size(); ++i) {
    key.operands.push_back(parameter_sides_[i] == side ? &call[i] : nullptr);
  }
  return key;
}

/// Inside one of the side's loops even the same arguments count, as the call is made many times.
bool Recursion::moves(const Expr& call, const Sides& sides, Side side) const {
  bool changes = sides.is_inside_loop_of(side);
  for (std::size_t i = 0; i < parameter_sides_.size(); ++i) {
    changes |=
        parameter_sides_[i] == side && !(call[i].is(ir::Op::parameter) && call[i].immediate == i);
  }
  return changes;
}

void Recursion::note_depth(const Expr& call) {
  std::uint64_t depth = call.immediate;
  for (const Expr* partner_call : partner_calls_) {
    depth += partner_call->immediate;
  }
  depth_per_visit_ = std::max(depth_per_visit_, depth);
}

}  // namespace crosscheck::scheduler
