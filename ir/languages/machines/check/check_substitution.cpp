#include <algorithm>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/machines/check/checker.h"

namespace crosscheck::ir::machines {

void Checker::enter(const Machine& machine, Operation* operation) {
  machine_ = &machine;
  operation_ = operation;
  scope_.clear();
  defined_.clear();
  error_types_.clear();
  loops_ = 0;
}

void Checker::check_property(Node& predicate, const Machine& machine) {
  enter(machine, nullptr);
  require(predicate, Kind::predicate);
}

void Checker::check_value(Node& value, const Symbol& constant) {
  enter(*constant.machine, nullptr);
  require(value, constant.type);
}

void Checker::check_goal(Node& goal, const Machine& machine) {
  Operation reader;  // it may read what any operation may
  enter(machine, &reader);
  require(goal, Kind::predicate);
  operation_ = nullptr;
}

void Checker::check_operation(Operation& operation) {
  if (operation.activation) {
    check_property(*operation.activation, *operation.machine);
  }
  enter(*operation.machine, &operation);
  for (const auto& [needed, kind] :
       {std::pair(&operation.rules_needed, Operation::Kind::rule),
        std::pair(&operation.computations_needed, Operation::Kind::computation)}) {
    for (const Name& name : *needed) {
      operation.needs.insert(names_.operation(name, kind, *machine_).name.text);
    }
  }

  scope_ = operation.parameters;
  if (operation.precondition) {
    require(*operation.precondition, Kind::predicate);
  }
  if (operation.kind == Operation::Kind::function) {
    scope_.insert(scope_.end(), operation.results.begin(), operation.results.end());
  }
  for (const Symbol* symbol : scope_) {
    if (look_up(symbol->name.text) != symbol) {
      refuse_repeated(errors_, symbol->name);
    }
  }
  substitution(operation.body);
  if (operation.postcondition) {
    require(*operation.postcondition, Kind::predicate);
  }

  for (std::int64_t type = 1; type <= operation.error_types.value_or(0); ++type) {
    if (!error_types_.contains(type)) {
      errors_.abandon(operation.name.span,
                      fmt::format("'{}' never uses its error type {}", operation.name.text, type),
                      "give a body that ERROR_TYPE, or lower ERROR_TYPES");
    }
  }
}

void Checker::substitution(Node& node) {
  if (node.is(":=") || node.is("<--")) {
    assignment(node);
  } else if (node.is("DEFINE")) {
    define(node);
  } else if (node.is("check")) {
    rule_body(node);
  } else if (node.is(";") || node.is("skip")) {
    std::ranges::for_each(node.children, [&](Node& child) { substitution(child); });
  } else if (node.is("if")) {
    require(node.children[0], Kind::predicate);
    substitution(node.children[1]);
    substitution(node.children[2]);
  } else {
    block(node);
  }
}

void Checker::block(Node& node) {
  const bool is_loop = node.is("FOR") || node.is("WHILE");
  if (!is_loop && !node.is("VAR") && !node.is("let")) {
    errors_.abandon(node.span, "expected a substitution", "");
  }
  if (node.is("FOR")) {
    formula(node.children[0]);
  }
  const TypeId variables =
      bind(node, node.is("VAR") ? Symbol::Kind::variable : Symbol::Kind::bound);
  if (node.is("FOR")) {
    match(node[0], types_.set_of(variables));
  } else if (!node.is("VAR")) {
    require(node.children[0], Kind::predicate);
  }

  loops_ += is_loop ? 1 : 0;
  substitution(node.children[node.is("VAR") ? 0 : 1]);
  loops_ -= is_loop ? 1 : 0;
  for (std::size_t i = 2; i < node.children.size(); ++i) {
    if (!node[i].is("skip")) {
      require(node.children[i], i == 2 ? Kind::predicate : Kind::integer);
    }
  }
  unbind(node);
}

void Checker::assignment(Node& node) {
  for (const Name& name : node.names) {
    const Symbol* target = look_up(name.text);
    if (target == nullptr || target->kind != Symbol::Kind::variable) {
      errors_.abandon(name.span, fmt::format("'{}' is no local variable", name.text),
                      "only those of VAR and a function's outputs can be assigned to");
    }
    if (std::ranges::count(node.symbols, target) > 0) {
      refuse_repeated(errors_, name);
    }
    node.symbols.push_back(target);
  }

  if (node.is("<--")) {
    node.operation = &callee({node.text, node.span});
  }
  const std::vector<const Symbol*>& takers =
      node.is("<--") ? node.operation->parameters : node.symbols;
  const std::vector<const Symbol*>& givers =
      node.is("<--") ? node.operation->results : node.symbols;
  if (takers.size() != node.children.size() || givers.size() != node.symbols.size()) {
    errors_.abandon(node.span,
                    fmt::format("this takes {} and gives {}", counted(takers.size(), "value"),
                                counted(givers.size(), "result")),
                    "");
  }
  for (std::size_t i = 0; i < takers.size(); ++i) {
    require(node.children[i], takers[i]->type);
  }
  for (std::size_t i = 0; i < givers.size(); ++i) {
    match({.op = "name", .span = node.names[i].span, .type = node.symbols[i]->type},
          givers[i]->type);
  }
}

void Checker::define(Node& node) {
  if (loops_ > 0) {
    errors_.abandon(node.span, "a DEFINE cannot stand in a loop",
                    "gather the value in a VAR, and define it after the loop");
  }
  const Symbol* symbol = names_.find(node.names[0].text);
  for (const std::size_t i : {1U, 2U, 0U}) {
    if (!node[i].is("skip")) {
      require(node.children[i], i == 1 ? types_.set_of(symbol->type) : symbol->type);
    }
  }
  node.symbols = {symbol};
  defined_.insert(symbol);
}

void Checker::rule_body(Node& node) {
  if (operation_->kind != Operation::Kind::rule) {
    errors_.abandon(node.span, "only a rule can have counterexamples", "move this into a RULE");
  }
  const std::int64_t type = std::stol(node.text);
  if (const std::int64_t count = operation_->error_types.value_or(1); type < 1 || type > count) {
    errors_.abandon(
        node.span, fmt::format("the error type {} is out of range", type),
        fmt::format("the rule has {}; ERROR_TYPES says how many", counted(count, "error type")));
  }
  error_types_.insert(type);

  if (!node[Check::unchecked].is("skip")) {
    require(node.children[Check::unchecked], Kind::string);
  }
  bind(node);
  for (std::size_t i = 0; i < Check::unchecked; ++i) {
    if (!node[i].is("skip")) {
      require(node.children[i], i <= Check::expect ? Kind::predicate : Kind::string);
    }
  }
  unbind(node);
}

}  // namespace crosscheck::ir::machines
