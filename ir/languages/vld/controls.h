// The three controls, which make one result of several.
#pragma once

#include <functional>

#include "ir/languages/vld/emitter.h"
#include "ir/languages/vld/variables.h"

namespace crosscheck::ir::vld {

/// Every statement is an expression over these parameters.
struct Frame {
  explicit Frame(Emitter& emit);

  static std::vector<Parameter> parameters();

  const Expr* root;
  const Expr* here;       ///< The selection.
  const Expr* prefix;     ///< Its path and a dot, or "" at the root.
  const Expr* variables;  ///< The bindings of those that depend on the data.
};

/// A statement, with what is known after it in each way that it can end.
struct Lowered {
  const Expr* result;
  std::optional<Knowledge> on_success{};
  std::optional<Knowledge> on_failure{};
  bool assigns = false;  ///< Its result may hold variables.
};

struct Control {
  enum class Kind : std::uint8_t { seq, sel, all };

  Kind kind = Kind::seq;
  std::optional<std::int64_t> successes{};  ///< That "all" needs; if negative, all but so many.
};

/// Throws Abandoned.
Control read_control(const Emitter& emit, const Term& name, const Term& policy);

using LowerChild = std::function<Lowered(std::size_t index, const Knowledge& known)>;

/// A child that can never run is not lowered.
Lowered apply_control(Emitter& emit, const Control& control, std::size_t count,
                      const LowerChild& child, const Knowledge& known);

}  // namespace crosscheck::ir::vld
