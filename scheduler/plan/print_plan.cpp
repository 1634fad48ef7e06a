#include "scheduler/plan/print_plan.h"

#include <set>
#include <span>
#include <vector>

#include <fmt/format.h>

#include "ir/core/printer.h"
#include "scheduler/plan/planner.h"
#include "scheduler/plan/rule_set.h"
#include "scheduler/plan/search_plan.h"

namespace crosscheck::scheduler {
namespace {

using Names = std::vector<std::string>;

class KeyPrinter {
 public:
  KeyPrinter(const ir::Program& program, Names names)
      : program_(program), names_(std::move(names)) {}

  std::string print(const Key& key) const {
    switch (key.kind) {
      case KeyKind::end:
        return "one key";
      case KeyKind::mark:
        return "mark";
      case KeyKind::word:
        return fmt::format("word({})", operands(key));
      case KeyKind::synonyms:
        return fmt::format("synonyms({})", operands(key));
      case KeyKind::antonyms:
        return fmt::format("antonyms({})", operands(key));
      case KeyKind::prefix:
        return fmt::format("prefix({}) for {:.3g}", operands(key), key.threshold);
      case KeyKind::order:
        return fmt::format("sorted by {}", operands(key));
      case KeyKind::between:
        return range(key);
      case KeyKind::with:
        return operands(key) +
               (key.parts[0].kind == KeyKind::end ? "" : ", " + print(key.parts[0]));
      case KeyKind::when:
        return fmt::format("if {} ({})", operands(key, " and "), print(key.parts[0]));
      case KeyKind::each:
        return fmt::format("each x{} in {} ({})", key.slot, operands(key), print(key.parts[0]));
      case KeyKind::rarest:
        return fmt::format("rarest x{} in {} ({}) else mark", key.slot, operands(key),
                           print(key.parts[0]));
      case KeyKind::either:
        return fmt::format("{{{}}}", parts(key, " | "));
      case KeyKind::both:
        return parts(key, " times ");
      case KeyKind::recursion:
        return recursion(key);
      case KeyKind::again:
        break;
    }
    return fmt::format("again({})", operands(key));
  }

 private:
  std::string line(const ir::Expr& expr) const { return ir::print(program_, expr, names_); }

  std::string operands(const Key& key, std::string_view separator = ", ") const {
    Names printed;
    for (const ir::Expr* operand : key.operands) {
      if (operand != nullptr) {
        printed.push_back(line(*operand));
      }
    }
    return fmt::to_string(fmt::join(printed, separator));
  }

  std::string parts(const Key& key, std::string_view separator) const {
    Names printed;
    for (const Key& part : key.parts) {
      printed.push_back(print(part));
    }
    return fmt::to_string(fmt::join(printed, separator));
  }

  std::string range(const Key& key) const {
    Names ends;
    if (key.operands[0] != nullptr) {
      ends.push_back((key.excludes_low ? "above " : "from ") + line(*key.operands[0]));
    }
    if (key.operands[1] != nullptr) {
      ends.push_back((key.excludes_high ? "below " : "up to ") + line(*key.operands[1]));
    }
    return fmt::format("range {}", fmt::join(ends, " "));
  }

  std::string recursion(const Key& key) const {
    Names inner;
    Names bindings;
    for (const ir::Expr* operand : key.operands) {
      inner.push_back(fmt::format("p{}", inner.size() + 1));
      if (operand != nullptr) {
        bindings.push_back(fmt::format("{} = {}", inner.back(), line(*operand)));
      }
    }
    return fmt::format("recurse({}) {}", fmt::join(bindings, ", "),
                       KeyPrinter(program_, inner).print(key.parts[0]));
  }

  const ir::Program& program_;
  Names names_;
};

Names variable_names(const Query& query) {
  const std::vector<ir::Parameter>& parameters = query.signature->function->parameters;
  Names names;
  for (std::size_t i = 0; i < query.arity(); ++i) {
    names.push_back(query.signature->takes_list() ? fmt::format("{}[{}]", parameters[0].name, i)
                                                  : parameters[i].name);
  }
  return names;
}

/// A machine's loops have no type of requirement.
std::string domain_name(const ir::RecordType* type) {
  return type != nullptr ? type->name : "a set";
}

class PlanPrinter {
 public:
  explicit PlanPrinter(const ir::Program& program) : program_(program) {}

  void print(const Query& query, const std::vector<EdgeUse>& edges) {
    for (const EdgeUse& use : edges) {
      if (printed_edges_.insert(use.edge).second) {
        heading(fmt::format("edge {} (from, to)", use.edge->number));
        steps(use.edge->query, {}, {"from", "to"});
      }
    }

    const ir::RuleSignature& signature = *query.signature;
    heading(fmt::format("{} {}{}", signature.least_first ? "revrule" : "rule",
                        ir::signature_of(*signature.function),
                        signature.takes_list() ? fmt::format(", length {}", query.arity()) : ""));
    steps(query, edges, variable_names(query));
  }

  void print(const ir::Search& search) {
    const SearchPlan plan = plan_search(program_.pool, search);
    Names names{"x"};
    for (std::size_t i = 1; i < search.parameters.size(); ++i) {
      names.push_back(fmt::format("p{}", i));
    }
    heading(fmt::format("loop over {} for ({}) at {}", domain_name(search.type),
                        fmt::join(names.begin() + 1, names.end(), ", "),
                        program_.place_of(search.span)));
    access(plan.query, {0, plan.keys}, false, names);
  }

  std::string text;

 private:
  void heading(std::string_view line) {
    text += fmt::format("{}{}\n", text.empty() ? "" : "\n", line);
  }
  void detail(std::string_view word, std::string_view line) {
    text += fmt::format("    {:<6}{}\n", word, line);
  }

  void steps(const Query& query, const std::vector<EdgeUse>& edges, const Names& names) {
    const Plan plan = plan_query(program_.pool, query, edges, guesswork_);
    if (plan.steps.empty()) {
      text += "  never holds\n";
    }
    for (const Step& step : plan.steps) {
      access(query, step, &step == &plan.steps.front(), names);
      for (const EdgeUse& use : step.edges) {
        detail("check", edge(use, names));
      }
      for (const ir::Expr* condition : step.conditions) {
        detail("check", ir::print(program_, *condition, names));
      }
    }
  }

  void access(const Query& query, const Step& step, bool is_first, const Names& names) {
    const Source& source = query.sources[step.variable];
    const std::string subject =
        fmt::format("{}: {}", names[step.variable], domain_name(source.type));
    if (step.walk) {
      text += fmt::format("  walk {} along {}\n", subject, edge(*step.walk, names));
      return;
    }

    if (is_first || step.keys) {
      text += fmt::format("  {} {}\n", is_first ? "scan" : "join", subject);
    } else {
      text += fmt::format("  sweep {}, since no key prunes it\n", subject);
    }
    for (const ir::Expr* filter : source.filters) {
      detail("where", ir::print(program_, *filter, {&names[step.variable], 1}));
    }
    if (step.keys) {
      detail("index", KeyPrinter(program_, names).print(step.keys->build));
      detail("probe", KeyPrinter(program_, names).print(step.keys->probe));
    }
  }

  static std::string edge(const EdgeUse& use, const Names& names) {
    return fmt::format("edge {} ({}, {})", use.edge->number, names[use.from], names[use.to]);
  }

  const ir::Program& program_;
  Guesswork guesswork_;
  std::set<const Edge*> printed_edges_;
};

}  // namespace

std::string print_plans(const ir::Program& program, std::size_t max_length) {
  const RuleSet rules(program, max_length);
  PlanPrinter printer(program);
  for (std::size_t rule = 0; rule < program.rules.size(); ++rule) {
    for (const Query& query : rules.queries(rule)) {
      printer.print(query, rules.edges(rule, query));
    }
  }
  for (const ir::Search& search : program.searches) {
    printer.print(search);
  }
  return std::move(printer.text);
}

}  // namespace crosscheck::scheduler
