#include "tools/report/exchange/dependencies.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "tools/report/exchange/dot_text.h"

namespace crosscheck::tools {

void write_dependencies(const Results& results, Output& output) {
  std::string nodes;

  // Nodes are numbered, because DOT cannot spell every name.
  std::map<std::string, std::size_t> numbers;
  const auto number_of = [&](const RuleSummary& rule) {
    const auto [known, is_new] = numbers.try_emplace(rule.name, numbers.size() + 1);
    if (is_new) {
      nodes += fmt::format("  n{} [{}];\n", known->second, exchange::rule_node(rule));
    }
    return known->second;
  };
  const std::vector<RuleSummary>& rules = results.report.summary().rules;
  std::ranges::for_each(rules, number_of);

  std::string edges;
  for (const RuleSummary& rule : rules) {
    const auto connect = [&](const std::string& name, std::string_view attributes) {
      // A built-in check without findings is not in the summary, and gets its node here.
      RuleSummary clean;
      clean.name = name;
      edges +=
          fmt::format("  n{} -> n{}{};\n", number_of(clean), numbers.at(rule.name), attributes);
    };
    for (const std::string& name : rule.depends_on) {
      const bool blocks = std::ranges::count(rule.blocked_by, name) > 0;
      connect(name, blocks ? R"( [color="#c62828", penwidth=2])" : "");
    }
    for (const std::string& name : rule.runs_after) {
      connect(name, " [style=dashed]");
    }
  }

  output.write(fmt::format(R"(digraph dependencies {{
  graph [rankdir=LR];
  node [fontname=Helvetica, fontsize=10];
{}{}}}
)",
                           nodes, edges));
}

}  // namespace crosscheck::tools
