#include "scheduler/plan/influence.h"

#include <algorithm>
#include <ranges>

#include "ir/core/limits.h"
#include "ir/passes/normalize.h"
#include "scheduler/keys/derive.h"
#include "scheduler/plan/search_plan.h"

namespace crosscheck::scheduler {
namespace {

using ir::Expr;
using ir::mask_of;
using ir::Op;

/// Reads a condition with the variable of each search as one more parameter.
class Finder {
 public:
  Finder(const ir::Program& program, const ir::Rule& rule, const Query& query,
         std::deque<Influence>& found)
      : program_(program), pool_(program.pool), rule_(rule), found_(found) {
    scope_.signature = query.signature;
  }

  void read(const Conditions& conditions, std::span<const Source> variables) {
    scope_.sources.assign(variables.begin(), variables.end());
    for (const Expr* condition : conditions) {
      visit(*condition);
    }
  }

 private:
  void visit(const Expr& expr) {
    if (!expr.searches) {
      return;
    }
    if (expr.is(Op::call) || expr.is_counting_loop() || scope_.arity() == ir::max_variables ||
        free_slot() + expr.loop_depth > ir::max_variables) {
      found_.emplace_back();
      return;
    }
    if (expr.is_search()) {
      search(expr);
      return;
    }

    for (std::size_t i = 0; i < expr.operands.size(); ++i) {
      const bool is_body = expr.is_loop() && i == 1;
      loops_.resize(loops_.size() + (is_body ? 1 : 0), &expr);
      visit(expr[i]);
      loops_.resize(loops_.size() - (is_body ? 1 : 0));
    }
  }

  std::uint32_t free_slot() const {
    std::uint32_t slot = 0;
    for (const Expr* loop : loops_) {
      slot = std::max(slot, static_cast<std::uint32_t>(loop->immediate + 1));
    }
    return slot;
  }

  void search(const Expr& loop) {
    const ir::Search& search = program_.searches[loop[0].immediate];
    std::vector<const Expr*> arguments{pool_.parameter(scope_.arity(), &search.type->type)};
    for (const Expr* operand : loop[0].operands) {
      arguments.push_back(operand);
    }

    scope_.sources.push_back({search.type, {}});
    if (loop[1].searches) {
      visit(*ir::with_local_as(pool_, loop[1], loop.immediate, *arguments[0], free_slot()));
    }

    Influence influence{search.type};
    const Conditions conjuncts = plain_conjuncts(pool_, search, arguments, free_slot());
    for (std::uint32_t variable = 0; !influence.edge && variable + 1 < scope_.arity(); ++variable) {
      influence.edge = edge_from(variable, conjuncts);
    }
    found_.push_back(std::move(influence));
    scope_.sources.pop_back();
  }

  /// Leaving a conjunct out only adds pairs, and so does leaving out all that surrounds the loop.
  std::optional<Edge> edge_from(std::uint32_t variable, Conditions conjuncts) const {
    const std::uint32_t searched = scope_.arity() - 1;
    ir::VariableMask known_locals = 0;
    std::vector<const Expr*> loops;
    for (const Expr* loop : loops_) {
      const Expr& domain = (*loop)[0];
      const bool is_known = !domain.searches && !domain.metered &&
                            (domain.locals & ~known_locals) == 0 &&
                            (domain.parameters & ~mask_of(variable)) == 0;
      if (std::ranges::count(loops_, loop->immediate, &Expr::immediate) == 1 && is_known) {
        known_locals |= mask_of(loop->immediate);
        loops.push_back(loop);
      }
    }
    std::erase_if(conjuncts, [&](const Expr* conjunct) {
      return (conjunct->locals & ~known_locals) != 0 ||
             (conjunct->parameters & ~(mask_of(variable) | mask_of(searched))) != 0;
    });

    const Expr* condition = ir::connect(pool_, Op::logical_and, conjuncts);
    for (const Expr* loop : loops | std::views::reverse) {
      if ((condition->locals & mask_of(loop->immediate)) != 0) {
        condition =
            pool_.make({Op::for_any, &ir::boolean_type, loop->immediate}, {&(*loop)[0], condition});
      }
    }

    Edge edge{0, {}, &rule_};
    edge.query.signature = scope_.signature;
    edge.query.sources = {{scope_.sources[variable].type, {}}, scope_.sources[searched]};
    add_conjuncts(pool_, conjuncts_of(*renumbered(pool_, scope_, *condition, variable, searched)),
                  edge.query);
    return derive_keys(pool_, edge.query.conditions, mask_of(0), mask_of(1)).compares_sides()
               ? std::optional(std::move(edge))
               : std::nullopt;
  }

  const ir::Program& program_;
  ir::ExprPool& pool_;
  const ir::Rule& rule_;
  std::deque<Influence>& found_;
  Query scope_;                     // its sources are the variables so far
  std::vector<const Expr*> loops_;  // that enclose the expression, and are no searches
};

}  // namespace

std::deque<Influence> find_influences(const ir::Program& program, const ir::Rule& rule,
                                      std::span<const Query> queries) {
  std::deque<Influence> found;
  for (const Query& query : queries) {
    Finder finder(program, rule, query, found);
    finder.read(query.conditions, query.sources);
    for (const Source& source : query.sources) {
      finder.read(source.filters, {&source, 1});
    }

    // These cannot change a finding, but its explanation and its waiver go by the rule as written.
    for (const Expr* dropped :
         ir::dropped_searches(program.pool, *query.signature->function->body, query.arguments)) {
      if (dropped->locals == 0) {
        finder.read({dropped}, query.sources);
      } else {
        found.push_back(
            {dropped->is_search() ? program.searches[(*dropped)[0].immediate].type : nullptr});
      }
    }
  }
  return found;
}

}  // namespace crosscheck::scheduler
