// Which side of a join an expression reads.
#pragma once

#include <bit>
#include <cstdint>

#include "ir/core/expr.h"

namespace crosscheck::scheduler {

enum class Side : std::uint8_t { neither, probe, build, mixed };

class Sides {
 public:
  Sides(ir::VariableMask probe, ir::VariableMask build) : probe_{probe, 0}, build_{build, 0} {}

  /// A parameter of neither side makes an expression mixed.
  Side of(const ir::Expr& expr) const {
    if (expr.parameters == 0 && expr.locals == 0) {
      return Side::neither;
    }
    if (probe_.cover(expr)) {
      return Side::probe;
    }
    return build_.cover(expr) ? Side::build : Side::mixed;
  }

  /// Whether the value's word is the same in every batch. A computed string or collection has a
  /// word of the moment, unless the pool happens to hold it, and so may its members.
  bool has_lasting_word(const ir::Expr& expr) const {
    using ir::Op;
    if (!expr.type->is_pooled() || expr.is(Op::field) || expr.is(Op::text)) {
      return true;
    }
    return expr.is(Op::local) ? (expr.locals & computed_locals_) == 0
                              : expr.is(Op::element) && has_lasting_word(expr[0]);
  }

  /// Inside a loop over `domain`.
  Sides with_local(ir::Word slot, const ir::Expr& domain) const {
    const Side side = of(domain);
    Sides inner = *this;
    inner.computed_locals_ |= has_lasting_word(domain) ? 0 : ir::mask_of(slot);
    (side == Side::build ? inner.build_ : inner.probe_).locals |= ir::mask_of(slot);
    (side == Side::build ? inner.probe_ : inner.build_).locals &= ~ir::mask_of(slot);
    return inner;
  }

  bool is_inside_loop_of(Side side) const {
    return (side == Side::build ? build_ : probe_).locals != 0;
  }

  /// The first slot above those of the enclosing loops.
  std::uint32_t free_slot() const {
    return static_cast<std::uint32_t>(std::bit_width(probe_.locals | build_.locals));
  }

 private:
  struct Variables {
    ir::VariableMask parameters;
    ir::VariableMask locals;

    bool cover(const ir::Expr& expr) const {
      return (expr.parameters & ~parameters) == 0 && (expr.locals & ~locals) == 0;
    }
  };

  Variables probe_;
  Variables build_;
  ir::VariableMask computed_locals_ = 0;
};

}  // namespace crosscheck::scheduler
