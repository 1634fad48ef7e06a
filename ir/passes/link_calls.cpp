#include "ir/passes/link_calls.h"

#include <algorithm>
#include <vector>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/core/limits.h"
#include "ir/passes/components.h"
#include "ir/passes/lift_search.h"

namespace crosscheck::ir {
namespace {

void collect_callees(const Expr& expr, std::vector<std::uint32_t>& callees) {
  if (expr.is(Op::call)) {
    callees.push_back(static_cast<std::uint32_t>(expr.callee->index));
  }
  for (const Expr* operand : expr.operands) {
    collect_callees(*operand, callees);
  }
}

const Expr* link(Program& program, const Function& caller, const Expr& unlinked,
                 std::uint32_t depth) {
  const bool is_connective = unlinked.is(Op::logical_and) || unlinked.is(Op::logical_or);
  std::vector<const Expr*> operands;
  for (const Expr* operand : unlinked.operands) {
    const Expr* linked = link(program, caller, *operand, depth + 1);
    if (is_connective && linked->is(unlinked.op)) {
      operands.insert(operands.end(), linked->operands.begin(), linked->operands.end());
    } else {
      operands.push_back(linked);
    }
  }

  Shape shape = unlinked;
  if (unlinked.is_search() || unlinked.is_join()) {
    operands[0] = lift_search(program, unlinked, *operands[0], *operands[1]);
  } else if (is_connective) {
    std::ranges::stable_sort(operands, {}, &Expr::metered);
  } else if (unlinked.is(Op::call) && unlinked.callee->recursive) {
    const bool recurs = unlinked.callee->component == caller.component;
    shape.immediate = recurs ? std::max(depth, least_call_depth) : least_call_depth;
  }
  return program.pool.make(shape, operands);
}

/// Returns whether the body is within the limits.
bool check_expansion(const Function& function, const Expr& body, ErrorLog& errors) {
  if (body.height > max_expanded_height) {
    errors.add(function.span,
               fmt::format("with the functions it calls, '{}' nests more than {} operations deep",
                           function.name, with_commas(max_expanded_height)),
               "shorten the chain of calls, or write it as one recursive function");
    return false;
  }
  if (body.size > max_expanded_size) {
    errors.add(function.span,
               fmt::format("with the functions it calls, '{}' has more than {} operations",
                           function.name, with_commas(max_expanded_size)),
               "call each function once, and pass its result on as an argument");
    return false;
  }
  return true;
}

}  // namespace

void link_calls(Program& program, std::span<const Expr* const> unlinked_bodies, ErrorLog& errors) {
  Graph calls(unlinked_bodies.size());
  for (std::size_t i = 0; i < unlinked_bodies.size(); ++i) {
    collect_callees(*unlinked_bodies[i], calls[i]);
  }

  std::size_t number = 0;
  for (const Component& component : strong_components(calls)) {
    ++number;
    const bool searches = std::ranges::any_of(component.nodes, [&](std::uint32_t index) {
      return unlinked_bodies[index]->searches ||
             std::ranges::any_of(calls[index], [&](std::uint32_t callee) {
               return program.functions[callee].searches;
             });
    });
    for (const std::uint32_t index : component.nodes) {
      program.functions[index].recursive = component.cyclic;
      program.functions[index].component = number;
      program.functions[index].searches = searches;
    }

    // No member has its body before all are linked: calls within the component see none.
    std::vector<const Expr*> bodies;
    for (const std::uint32_t index : component.nodes) {
      bodies.push_back(link(program, program.functions[index], *unlinked_bodies[index], 1));
    }
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      Function& function = program.functions[component.nodes[i]];
      function.body = check_expansion(function, *bodies[i], errors) ? bodies[i] : nullptr;
    }
  }
}

}  // namespace crosscheck::ir
