// Constants and operations become globals, and functions functions.

#include <fmt/core.h>

#include "ir/languages/machines/lower/lowering.h"

namespace crosscheck::ir::machines {

void Lowering::add_requirements(const Symbol& set) {
  requirements_[set.name.text] = terms.add_global(
      {set.name.text, Global::Kind::requirements, &type_of(set.type, set.name.span)});
}

/// A lambda without a finite domain becomes a function, and so may recurse.
void Lowering::add_constants(std::span<const Symbol* const> constants, bool are_recursive) {
  std::vector<const Node*> lambdas;
  for (const Symbol* constant : constants) {
    terms.site = constant->name.span;
    const Node* equation = constant->equation;
    Binding& binding = bindings_[constant];
    if (equation == nullptr) {
      binding = {terms.fault(FaultKind::open_constant, type_of(constant->type, terms.site))};
    } else {
      binding = are_recursive
                    ? Binding{.written = equation, .reason = Unbounded({{}, equation->span})}
                    : binding_for(*equation);
    }

    if (binding.value != nullptr && !binding.value->operands.empty()) {
      binding.value = terms.add_global(constant->name.text, binding.value);
    } else if (binding.value == nullptr && equation->is("%")) {
      const std::vector<const Type*>& types = type_of(*equation).member->parts->types;
      lambdas_[lambdas.emplace_back(equation)] = &terms.compilation.declare(
          constant->name.text, {{"argument", types[0]}}, *types[1], terms.site);
    }
  }

  terms.is_in_recursion = are_recursive;
  for (const Node* lambda : lambdas) {
    const At at(*this, *lambda);
    const Function& function = *lambdas_[lambda];
    const Term* argument = terms.variable(*function.parameters[0].type);
    bind_tuple(lambda->symbols, argument);
    terms.define(function, {argument},
                 terms.choose(value((*lambda)[0]), value((*lambda)[1]),
                              terms.fault(FaultKind::outside_domain, *function.result)));
  }
  terms.is_in_recursion = false;
}

/// Those about infinite sets serve only to give types.
void Lowering::add_properties(std::span<const Node* const> properties) {
  TermList checks;
  for (const Node* property : properties) {
    const At at(*this, *property);
    if (const Term* holds = value_if_finite(*property);
        holds != nullptr && !holds->is_constant(true)) {
      checks.push_back(terms.choose(holds, terms.boolean(true),
                                    terms.fault(FaultKind::false_property, boolean_type)));
    }
  }
  properties_ =
      checks.empty() ? terms.boolean(true) : terms.add_global("PROPERTIES", terms.all_of(checks));
}

const Term* Lowering::guarded(const std::optional<Node>& condition, FaultKind otherwise,
                              const std::function<const Term*()>& body) {
  if (!condition) {
    return body();
  }
  const Term* holds = value(*condition);
  const Term* result = body();
  const At at(*this, *condition);
  return terms.choose(holds, result, terms.fault(otherwise, *result->type));
}

const Term* Lowering::result_value(const Symbol& symbol, const Node* otherwise) {
  const Node read{.op = "name",
                  .span = symbol.name.span,
                  .text = symbol.name.text,
                  .type = symbol.type,
                  .symbols = {&symbol}};
  const Binding& binding = bindings_[&symbol];
  if (!binding.is_optional || otherwise == nullptr) {
    return value(read);
  }
  const Term* given = binding.value;
  return terms.choose(terms.test(Op::is_null, {given}),
                      otherwise->is("skip") ? terms.constant(type_of(read), 0) : value(*otherwise),
                      value(read));
}

void Lowering::add_function(const Operation& function) {
  terms.site = function.name.span;
  TermList variables;
  std::vector<Parameter> parameters;
  for (const Symbol* symbol : function.parameters) {
    const Type& type = type_of(symbol->type, symbol->name.span);
    bindings_[symbol] = {variables.emplace_back(terms.variable(type))};
    parameters.push_back({symbol->name.text, &type});
  }

  const auto outputs = [&] {
    TermList results;
    for (const Symbol* symbol : function.results) {
      results.push_back(result_value(*symbol, nullptr));
    }
    return terms.tuple(std::move(results));
  };
  const Term* body = guarded(function.precondition, FaultKind::false_precondition, [&] {
    return execute(function.body, [&](const Term* /*found*/) {
      return guarded(function.postcondition, FaultKind::false_postcondition, outputs);
    });
  });
  for (const Term* variable : variables) {
    body = terms.builtin(Builtin::after, *body->type, {variable, body});
  }

  Function& made = terms.compilation.declare(function.name.text, std::move(parameters), *body->type,
                                             function.name.span);
  made.is_opaque = true;
  terms.define(made, variables, body);
  functions_[&function] = &made;
}

ir::Operation Lowering::add_operation(const Operation& operation) {
  terms.site = operation.name.span;
  const std::string& name = operation.name.text;
  const Term* is_active = terms.add_global(
      "activation of " + name,
      terms.choose(properties_,
                   operation.activation ? value(*operation.activation) : terms.boolean(true),
                   terms.boolean(false)));

  std::vector<const Symbol*> variables;
  const Term* body = execute(operation.body, [&](const Term* found) {
    TermList parts{found};
    for_each_node(operation.body, [&](const Node& node) {
      if (node.is("DEFINE") && bindings_[node.symbols[0]].written == nullptr) {
        const bool has_default = !node[2].is("skip") || type_of(node[0]).is_collection();
        parts.push_back(result_value(*variables.emplace_back(node.symbols[0]),
                                     has_default ? &node[2] : nullptr));
      }
    });
    return guarded(operation.postcondition, FaultKind::false_postcondition,
                   [&] { return terms.tuple(std::move(parts)); });
  });

  const Term* result = terms.add_global(name, body);
  const Term* status =
      terms.add_global({"status of " + name, Global::Kind::progress, &integer_type});
  for (std::size_t i = 0; i < variables.size(); ++i) {
    bindings_[variables[i]] = {terms.part(result, i + 1)};
  }
  operations_[&operation] = {status, result};
  return {operation.kind == Operation::Kind::computation,
          operation.name.span,
          operation.extent,
          is_active->immediate,
          status->immediate,
          result->immediate};
}

}  // namespace crosscheck::ir::machines
