// Rearranges a comparison to have one side of the join on each side of the operator.
//
//   b.level - a.level <= 1
//   small(b.level) <= small(a.level) + 1
//
// `small` faults for a number so large that either form might overflow, and its tuple then matches
// all keys.
#pragma once

#include <cstdint>
#include <optional>

#include "ir/core/expr.h"
#include "scheduler/keys/sides.h"

namespace crosscheck::scheduler {

/// Reads "build RELATION probe".
struct Comparison {
  enum class Relation : std::uint8_t { equal, below, above };

  const ir::Expr* probe;
  const ir::Expr* build;
  Relation relation;
  bool strict;
  bool by_content = false;  ///< An operand may have a word of the moment.
};

/// For a comparison whose operands each read one side already.
std::optional<Comparison> as_written(ir::ExprPool& pool, const ir::Expr& expr, const Sides& sides);

/// For a comparison of sums of integers; all constants go to the probe side.
std::optional<Comparison> as_sums(ir::ExprPool& pool, const ir::Expr& expr, const Sides& sides);

}  // namespace crosscheck::scheduler
