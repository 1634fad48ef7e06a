#include "ir/languages/machines/front_end.h"

#include <algorithm>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/machines/check/checker.h"
#include "ir/languages/machines/lower/lowering.h"
#include "ir/languages/machines/parse/load.h"
#include "ir/passes/components.h"

namespace crosscheck::ir::machines {
namespace {

class FrontEnd {
 public:
  FrontEnd(rules::Compilation& compilation, std::span<const std::uint32_t> sources)
      : compilation_(compilation),
        machines_(load_machines(compilation, sources)),
        names_(compilation, machines_, types_),
        lowering_(compilation, types_) {}

  /// Returns whether all is well. Each operation may have one error.
  bool check() {
    Checker checker(compilation_.errors, names_, types_);
    take_given_values(checker);
    for (Machine& machine : machines_) {
      for (Node& property : machine.properties) {
        checker.check_property(property, machine);
        properties_.push_back(&property);
      }
    }
    take_equations();

    bool is_sound = true;
    for (Machine& machine : machines_) {
      for (Operation& operation : machine.operations) {
        try {
          checker.check_operation(operation);
        } catch (const Abandoned&) {
          is_sound = false;
        }
      }
      if (machine.goal) {
        checker.check_goal(*machine.goal, machine);
      }
    }
    if (is_sound) {
      checker.finish();
    }
    return is_sound;
  }

  void lower() {
    for (const RecordType& record : compilation_.program.model.records()) {
      if (record.is_requirement) {
        lowering_.add_requirements(*names_.find(record.name));
      }
    }
    lower_constants();
    lowering_.add_properties(properties_);
    lower_operations();
  }

 private:
  void take_given_values(Checker& checker) {
    std::vector<std::string> known;
    for (const Symbol* constant : names_.constants) {
      known.push_back(constant->name.text);
    }
    for (const auto& [name, value] : compilation_.program.scripts.constants) {
      const Symbol* element = names_.find(value);
      Node& node = given_.emplace_back(parse_given_value(
          compilation_, name, value, element != nullptr && element->kind == Symbol::Kind::element));
      const auto found = std::ranges::find(known, name);
      if (found == known.end()) {
        compilation_.errors.abandon(node.span, fmt::format("no machine has a constant '{}'", name),
                                    suggest(name, known, "the constants are", ""));
      }
      Symbol& constant = *names_.constants[found - known.begin()];
      checker.check_value(node, constant);
      constant.equation = &node;
      constant.is_given = true;
    }
  }

  /// A constant's first equation gives its value, unless the user has. Any other must hold. One
  /// between two constants waits until either has a value, which it then passes to the other.
  void take_equations() {
    for (Symbol* constant : names_.constants) {
      open_.emplace(constant, constant);
    }
    const auto is_alias = [&](const Node& property) {
      return property.is("=") && open_constant(property[0]) != nullptr &&
             open_constant(property[1]) != nullptr;
    };
    for (std::size_t taken = 1; taken > 0;) {
      taken = std::erase_if(properties_, [&](const Node* property) {
        return !is_alias(*property) && take_equation(*property);
      });
    }
    std::erase_if(properties_, [&](const Node* property) { return take_equation(*property); });
  }

  Symbol* open_constant(const Node& node) const {
    const auto found = open_.find(node.is("name") ? node.symbols[0] : nullptr);
    return found != open_.end() ? found->second : nullptr;
  }

  bool take_equation(const Node& property) {
    if (property.is("=")) {
      for (std::size_t side = 0; side < 2; ++side) {
        if (Symbol* constant = open_constant(property[side])) {
          constant->equation = constant->is_given ? constant->equation : &property[1 - side];
          open_.erase(constant);
          return true;
        }
      }
    }
    return false;
  }

  template <class Item>
  [[noreturn]] void refuse_cycle(const char* what, const std::vector<Item*>& all,
                                 const Graph& graph, const Component& component) {
    const std::vector<std::uint32_t> cycle = find_cycle(graph, component);
    std::string text;
    for (const std::uint32_t index : cycle) {
      text += all[index]->name.text + " -> ";
    }
    const Name& first = all[cycle.front()]->name;
    compilation_.errors.abandon(
        first.span,
        fmt::format("these {} depend on each other in a cycle: {}{}", what, text, first.text),
        "remove one of the dependencies");
  }

  void lower_constants() {
    const std::vector<Symbol*>& all = names_.constants;
    std::map<const Symbol*, std::uint32_t> indexes;
    for (const Symbol* constant : all) {
      indexes.emplace(constant, indexes.size());
    }

    Graph reads(all.size());
    for (const Symbol* constant : all) {
      if (constant->equation == nullptr && !compilation_.program.scripts.allows_open_constants) {
        compilation_.errors.abandon(
            constant->name.span,
            fmt::format("nothing gives the constant '{}' its value", constant->name.text),
            fmt::format("add an equation to PROPERTIES, or give --set {}=VALUE",
                        constant->name.text));
      }
      if (constant->equation == nullptr) {
        continue;
      }
      for_each_node(*constant->equation, [&](const Node& node) {
        if (node.is("name") && indexes.contains(node.symbols[0])) {
          reads[indexes[constant]].push_back(indexes[node.symbols[0]]);
        }
      });
    }

    for (const Component& component : strong_components(reads)) {
      std::vector<const Symbol*> group;
      for (const std::uint32_t index : component.nodes) {
        if (component.cyclic && !all[index]->equation->is("%")) {
          refuse_cycle("constants", all, reads, component);
        }
        group.push_back(all[index]);
      }
      lowering_.add_constants(group, component.cyclic);
    }
  }

  void lower_operations() {
    std::vector<Operation*> all;
    std::map<std::string, std::uint32_t> indexes;
    for (const auto& [name, operation] : names_.operations) {
      indexes.emplace(name, all.size());
      all.push_back(operation);
    }
    Graph needs(all.size());
    for (std::size_t i = 0; i < all.size(); ++i) {
      for (const std::set<std::string>* others : {&all[i]->needs, &all[i]->asks}) {
        std::ranges::transform(*others, std::back_inserter(needs[i]),
                               [&](const std::string& name) { return indexes.at(name); });
      }
    }

    for (const Component& component : strong_components(needs)) {
      if (component.cyclic) {
        refuse_cycle("operations", all, needs, component);
      }
      Operation& operation = *all[component.nodes[0]];
      inherit_from_functions(operation);
      if (operation.kind == Operation::Kind::function) {
        lowering_.add_function(operation);
      } else {
        add_rule(operation);
      }
    }
  }

  void inherit_from_functions(Operation& caller) {
    for (const std::string& name : std::set(caller.needs)) {
      if (const Operation& callee = *names_.operations.at(name);
          callee.kind == Operation::Kind::function) {
        caller.needs.erase(name);
        caller.needs.insert(callee.needs.begin(), callee.needs.end());
        caller.asks.insert(callee.asks.begin(), callee.asks.end());
      }
    }
  }

  void add_rule(const Operation& operation) {
    compilation_.require_new_rule(operation.name.text, operation.name.span);
    const ir::Operation lowered = lowering_.add_operation(operation);
    Rule& rule = compilation_.program.rules.emplace_back();
    rule.name = operation.name.text;
    rule.severity = Severity::error;
    rule.id = operation.id;
    rule.classification = operation.classification;
    rule.tags = operation.tags;
    rule.depends_on.assign(operation.needs.begin(), operation.needs.end());
    rule.runs_after.assign(operation.asks.begin(), operation.asks.end());
    rule.operation = lowered;
  }

  rules::Compilation& compilation_;
  std::deque<Machine> machines_;
  Types types_;
  Names names_;
  Lowering lowering_;
  std::deque<Node> given_;
  std::map<const Symbol*, Symbol*> open_;  // the constants that no equation has been taken for
  std::vector<const Node*> properties_;
};

}  // namespace

void add_machines(rules::Compilation& compilation, std::span<const std::uint32_t> sources) {
  try {
    if (FrontEnd front_end(compilation, sources); front_end.check()) {
      front_end.lower();
    }
  } catch (const Unbounded& problem) {
    const auto& [name, span] = problem.variable;
    compilation.errors.add(
        span,
        name.empty()
            ? "this set may be infinite, so it can only be applied, or tested for membership"
            : fmt::format("nothing gives '{}' a finite set of values", name),
        name.empty() ? "restrict it to a finite set"
                     : fmt::format("add a conjunct like '{0} : S' or '{0} = E'", name));
  } catch (const Abandoned&) {
    return;  // the log has its error
  }
}

}  // namespace crosscheck::ir::machines
