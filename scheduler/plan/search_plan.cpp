#include "scheduler/plan/search_plan.h"

#include <algorithm>

#include "ir/passes/normalize.h"
#include "scheduler/keys/derive.h"

namespace crosscheck::scheduler {

Conditions plain_conjuncts(ir::ExprPool& pool, const ir::Search& search, ir::Operands arguments,
                           std::uint32_t first_slot) {
  Conditions conjuncts =
      conjuncts_of(*ir::normalize(pool, *search.predicate, arguments, first_slot));
  std::erase_if(conjuncts, [](const ir::Expr* conjunct) { return conjunct->searches; });
  return conjuncts;
}

SearchPlan plan_search(ir::ExprPool& pool, const ir::Search& search) {
  std::vector<const ir::Expr*> parameters;
  for (const ir::Type* type : search.parameters) {
    parameters.push_back(pool.parameter(parameters.size(), type));
  }

  SearchPlan plan{{.sources = {{search.type, {}}}, .conditions = {}, .arguments = {}}, {}};
  Conditions joining;
  for (const ir::Expr* conjunct : plain_conjuncts(pool, search, parameters, 0)) {
    (conjunct->parameters <= ir::mask_of(0) ? plan.query.sources[0].filters : joining)
        .push_back(conjunct);
  }

  // What probes are asked cannot be sampled, so it takes the first factors that go together.
  constexpr std::size_t most_factors = 2;
  const KeyChoices choices = derive_keys(pool, joining, ~ir::mask_of(0), ir::mask_of(0));
  std::vector<const KeyPair*> chosen;
  for (const Alternatives& factor : choices.factors) {
    if (chosen.size() < most_factors &&
        !(factor.front().is_ordered() && std::ranges::any_of(chosen, &KeyPair::is_ordered))) {
      chosen.push_back(&factor.front());
    }
  }
  if (choices.compares_sides()) {
    plan.keys = choices.combine(chosen);
  }
  return plan;
}

}  // namespace crosscheck::scheduler
