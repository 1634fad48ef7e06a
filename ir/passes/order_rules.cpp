#include "ir/passes/order_rules.h"

#include <algorithm>

#include "ir/passes/components.h"

namespace crosscheck::ir {

void order_rules(Program& program, ErrorLog& errors) {
  std::vector<Rule>& rules = program.rules;
  Graph needs(rules.size());
  for (std::size_t rule = 0; rule < rules.size(); ++rule) {
    std::vector<std::string> earlier = rules[rule].depends_on;
    std::ranges::copy(rules[rule].runs_after, std::back_inserter(earlier));
    for (const std::string& name : earlier) {
      if (const std::optional<std::size_t> needed = program.find_rule(name)) {
        needs[rule].push_back(static_cast<std::uint32_t>(*needed));
      }
    }
  }

  for (const Component& component : strong_components(needs)) {
    if (component.cyclic) {
      const std::vector<std::uint32_t> cycle = find_cycle(needs, component);
      std::string names;
      for (const std::uint32_t rule : cycle) {
        names += rules[rule].name + " -> ";
      }
      const Rule& first = rules[cycle.front()];
      errors.add(first.place(),
                 "these rules depend on each other in a cycle: " + names + first.name,
                 "remove one of the dependencies");
      continue;
    }
    Rule& rule = rules[component.nodes.front()];
    for (const std::uint32_t needed : needs[component.nodes.front()]) {
      rule.stage = std::max(rule.stage, rules[needed].stage + 1);
    }
  }
}

}  // namespace crosscheck::ir
