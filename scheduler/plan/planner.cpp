#include "scheduler/plan/planner.h"

#include <algorithm>
#include <iterator>
#include <limits>
#include <utility>

#include "ir/passes/normalize.h"
#include "scheduler/keys/derive.h"

namespace crosscheck::scheduler {
namespace {

using ir::mask_of;
using ir::VariableMask;

// Rough nanoseconds.
constexpr double cost_of_probe_key = 12;
constexpr double cost_of_build_key = 25;
constexpr double cost_of_plain_candidate = 50;
constexpr double cost_of_costly_candidate = 2'000;

/// Longer tuples start at their first variable; shorter ones at whichever is best.
constexpr std::uint32_t max_arity_searched = 4;

/// A way to extend the tuples so far by one variable.
struct Extension {
  Step step;
  double cost = std::numeric_limits<double>::infinity();
  double tuples = 0;  // after it
};

class Planner {
 public:
  Planner(ir::ExprPool& pool, const Query& query, std::vector<EdgeUse> edges,
          Statistics& statistics)
      : pool_(pool),
        query_(query),
        edges_(std::move(edges)),
        statistics_(statistics),
        cost_of_candidate_(std::ranges::any_of(query.conditions, &ir::Expr::is_costly)
                               ? cost_of_costly_candidate
                               : cost_of_plain_candidate) {
    std::erase_if(edges_, [&](const EdgeUse& use) { return !statistics_.can_list(*use.edge); });
  }

  Plan plan_from(std::uint32_t start) {
    Plan plan{&query_, steps_from(start).first};
    assign_checks(plan.steps);
    return plan;
  }

  Plan best_plan() {
    const bool is_searched = edges_.empty() && query_.arity() <= max_arity_searched;
    Plan best{&query_, {}};
    double least_cost = std::numeric_limits<double>::infinity();
    for (std::uint32_t start = 0; start < (is_searched ? query_.arity() : 1); ++start) {
      // In the order of the findings, a run that reaches --max-findings can stop sooner.
      constexpr double cost_of_disorder = 1.1;
      auto [steps, cost] = steps_from(start);
      cost *= start == 0 ? 1 : cost_of_disorder;
      if (start == 0 || cost < least_cost) {
        least_cost = cost;
        best.steps = std::move(steps);
      }
    }
    assign_checks(best.steps);
    return best;
  }

 private:
  std::pair<std::vector<Step>, double> steps_from(std::uint32_t start) {
    std::vector<Step> steps{{start}};
    VariableMask bound = mask_of(start);
    double tuples = records(start);
    double cost = 0;
    while (steps.size() < query_.arity()) {
      Extension next = best_extension(bound, tuples);
      bound |= mask_of(next.step.variable);
      next.step.tuples = std::exchange(tuples, next.tuples);
      cost += next.cost;
      steps.push_back(std::move(next.step));
    }
    return {std::move(steps), cost};
  }

  double records(std::uint32_t variable) {
    return std::max(1.0, statistics_.records(query_.sources[variable]));
  }

  Extension best_extension(VariableMask bound, double tuples) {
    std::optional<Extension> best;
    for (std::uint32_t variable = 0; variable < query_.arity(); ++variable) {
      for (const EdgeUse& use : edges_) {
        if ((bound & mask_of(variable)) == 0 && connects(use, bound, variable)) {
          return {{variable, {}, use}, tuples * cost_of_candidate_, tuples};
        }
      }
    }
    for (std::uint32_t variable = 0; variable < query_.arity(); ++variable) {
      if ((bound & mask_of(variable)) == 0) {
        Extension extension = best_keys(bound, tuples, variable);
        if (!best || extension.cost < best->cost) {
          best = std::move(extension);
        }
      }
    }
    return std::move(*best);
  }

  static bool connects(const EdgeUse& use, VariableMask bound, std::uint32_t variable) {
    return (use.to == variable && (bound & mask_of(use.from)) != 0) ||
           (use.from == variable && (bound & mask_of(use.to)) != 0);
  }

  /// Starts from the equalities, and adds the factor that helps most for as long as one does.
  Extension best_keys(VariableMask bound, double tuples, std::uint32_t variable) {
    Conditions joining = query_.conditions;
    std::erase_if(joining, [&](const ir::Expr* condition) {
      return (condition->parameters & bound) == 0 ||
             (condition->parameters & mask_of(variable)) == 0;
    });
    const KeyChoices choices = derive_keys(pool_, joining, bound, mask_of(variable));

    const double pairs = tuples * records(variable);
    Extension best{{variable}, pairs * cost_of_candidate_, pairs};
    if (!choices.equalities.empty()) {
      best = measured(bound, tuples, variable, choices.combine({}));
    }

    std::vector<const KeyPair*> chosen;
    std::vector<bool> is_used(choices.factors.size());
    while (!best.step.keys || best.tuples * cost_of_candidate_ > tuples * cost_of_probe_key) {
      const bool is_ordered = best.step.keys && best.step.keys->is_ordered();
      std::optional<std::pair<std::size_t, const KeyPair*>> winner;
      for (std::size_t factor = 0; factor < choices.factors.size(); ++factor) {
        for (const KeyPair& alternative : choices.factors[factor]) {
          if (is_used[factor] || (is_ordered && alternative.is_ordered())) {
            continue;
          }
          chosen.push_back(&alternative);
          Extension trial = measured(bound, tuples, variable, choices.combine(chosen));
          chosen.pop_back();
          if (trial.cost < best.cost) {
            best = std::move(trial);
            winner = {factor, &alternative};
          }
        }
      }
      if (!winner) {
        break;
      }
      is_used[winner->first] = true;
      chosen.push_back(winner->second);
    }
    return best;
  }

  Extension measured(VariableMask bound, double tuples, std::uint32_t variable, KeyPair keys) {
    const JoinEstimate estimate = statistics_.join(query_, bound, variable, keys);
    const double cost =
        tuples * (estimate.probe_keys * cost_of_probe_key + estimate.matches * cost_of_candidate_) +
        records(variable) * estimate.build_keys * cost_of_build_key;

    // A sample that shows no match does not prove that there is none.
    constexpr double least_matches = 0.05;
    return {{variable, std::move(keys)}, cost, tuples * std::max(estimate.matches, least_matches)};
  }

  /// Each condition is checked at the first step that has all its variables.
  void assign_checks(std::vector<Step>& steps) const {
    Conditions waiting = query_.conditions;
    VariableMask bound = 0;
    for (Step& step : steps) {
      for (const EdgeUse& use : edges_) {
        if (connects(use, bound, step.variable)) {
          if (!step.walk || step.walk->from != use.from || step.walk->to != use.to) {
            step.edges.push_back(use);
          }
          std::erase_if(waiting, [&](const ir::Expr* condition) {
            return std::ranges::count(use.covered, condition) > 0;
          });
        }
      }

      // An edge list may hold records that this query's own filters reject.
      if (step.walk) {
        add_missing_filters(step);
      }

      bound |= mask_of(step.variable);
      const auto is_ready = [&](const ir::Expr* condition) {
        return (condition->parameters & ~bound) == 0;
      };
      std::ranges::copy_if(waiting, std::back_inserter(step.conditions), is_ready);
      std::erase_if(waiting, is_ready);
      if (!step.keys && !step.walk && !step.conditions.empty()) {
        step.hoisted = hoist(pool_, step.conditions, step.variable);
      }
    }
  }

  void add_missing_filters(Step& step) const {
    const Source& source = query_.sources[step.variable];
    const Source& listed = step.walk->edge->query.sources[step.walk->to == step.variable ? 1 : 0];
    const ir::Expr* variable = pool_.parameter(step.variable, &source.type->type);
    for (const ir::Expr* filter : source.filters) {
      if (std::ranges::count(listed.filters, filter) == 0) {
        step.conditions.push_back(ir::normalize(pool_, *filter, {&variable, 1}));
      }
    }
  }

  ir::ExprPool& pool_;
  const Query& query_;
  std::vector<EdgeUse> edges_;
  Statistics& statistics_;
  double cost_of_candidate_;
};

}  // namespace

Plan plan_query(ir::ExprPool& pool, const Query& query, std::vector<EdgeUse> edges,
                Statistics& statistics, std::optional<std::uint32_t> start) {
  if (query.never_holds) {
    return {&query, {}};
  }
  Planner planner(pool, query, std::move(edges), statistics);
  return start ? planner.plan_from(*start) : planner.best_plan();
}

Plan naive_plan(const Query& query, std::uint32_t start) {
  Plan plan{&query, {}, true};
  for (std::uint32_t variable = 0; variable < query.arity(); ++variable) {
    plan.steps.push_back({variable});
  }
  std::swap(plan.steps.front(), plan.steps[start]);
  return plan;
}

}  // namespace crosscheck::scheduler
