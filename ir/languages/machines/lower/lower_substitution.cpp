// Substitutions become expressions. An assignment binds a new variable, and a branch or loop gives
// a tuple of all that it assigns to. What the checks find is gathered on the way.

#include <algorithm>
#include <ranges>
#include <utility>

#include "ir/core/limits.h"
#include "ir/languages/machines/lower/lowering.h"

namespace crosscheck::ir::machines {

class Lowering::Executor {
 public:
  Executor(Lowering& lowering, std::vector<const Symbol*> around)
      : found(lowering.terms.constant(lowering.found_type(), 0)),
        lowering_(lowering),
        terms_(lowering.terms),
        around_(std::move(around)) {}

  void run(const Node& node) {
    const At at(lowering_, node);
    if (node.is(":=") || node.is("<--") || node.is("DEFINE")) {
      assign(node);
    } else if (node.is("check")) {
      add_found(lowering_.check(node, around_));
    } else if (node.is("if")) {
      branch(node);
    } else if (node.is("FOR") || node.is("WHILE")) {
      loop(node);
    } else if (node.is("let")) {
      for (const Step& step : lowering_.equations(node)) {
        if (step.variable != nullptr) {
          lets_.emplace_back(step.variable, step.source);
        }
        keep(step.tests[0]);
      }
      run(node[1]);
    } else {
      std::ranges::for_each(node.symbols, [&](const Symbol* x) { lowering_.bindings_[x] = {}; });
      std::ranges::for_each(node.children, [&](const Node& child) { run(child); });
    }
  }

  /// Evaluates the value now, so that its error counts even if nothing reads it.
  const Term* keep(const Term* value) {
    return value->operands.empty() && !value->can_fault
               ? value
               : lets_.emplace_back(terms_.variable(*value->type), value).first;
  }

  const Term* finish(const Term* result) {
    for (const auto& [variable, value] : lets_ | std::views::reverse) {
      result = terms_.let(variable, value,
                          terms_.builtin(Builtin::after, *result->type, {variable, result}));
    }
    return result;
  }

  const Term* found;

 private:
  /// The variables from outside that a substitution assigns to, and how each travels in a tuple.
  using State = std::vector<std::pair<const Symbol*, bool>>;  // whether it may have no value

  void add_found(const Term* more) {
    found = found->op == Op::constant ? more : keep(terms_.united(found, more));
  }

  void assign(const Node& node) {
    if (node.is("DEFINE")) {
      Binding binding = lowering_.binding_for(node[0]);
      if (binding.value == nullptr &&
          std::ranges::any_of(free_symbols(node[0]), &Symbol::is_local)) {
        throw Unbounded(binding.reason->variable);
      }
      binding.value = binding.value != nullptr ? keep(binding.value) : nullptr;
      lowering_.bindings_[node.symbols[0]] = binding;
      return;
    }

    TermList values = lowering_.values(node);
    if (node.is("<--")) {
      const Term* results =
          keep(terms_.call(*lowering_.functions_.at(node.operation), std::exchange(values, {})));
      for (std::size_t i = 0; i < node.symbols.size(); ++i) {
        values.push_back(terms_.part(results, i));
      }
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      lowering_.bindings_[node.symbols[i]] = {node.is("<--") ? values[i] : keep(values[i])};
    }
  }

  State state_of(const Node& node) const {
    std::set<const Symbol*> seen;
    State state;
    for_each_node(node, [&](const Node& part) {
      for (const Symbol* symbol : part.symbols) {
        const bool assigns = part.is(":=") || part.is("<--") || part.is("DEFINE");
        if ((assigns || part.is("VAR")) && seen.insert(symbol).second && assigns) {
          const Binding& now = lowering_.bindings_[symbol];
          state.emplace_back(symbol, now.value == nullptr || now.is_optional);
        }
      }
    });
    return state;
  }

  /// The variables' values, after whatever `parts` holds.
  const Term* pack(const State& state, TermList parts) const {
    for (const auto& [symbol, is_optional] : state) {
      const Binding& now = lowering_.bindings_[symbol];
      if (now.reason) {
        throw Unbounded(now.reason->variable);
      }
      if (now.value == nullptr) {
        parts.push_back(
            terms_.constant(terms_.set_of(lowering_.type_of(symbol->type, symbol->name.span)), 0));
      } else {
        parts.push_back(is_optional && !now.is_optional ? terms_.singleton(now.value) : now.value);
      }
    }
    return terms_.tuple(std::move(parts));
  }

  void unpack(const State& state, const Term* tuple) const {
    std::size_t index = tuple->type->parts->types.size() - state.size();
    for (const auto& [symbol, is_optional] : state) {
      lowering_.bindings_[symbol] = {terms_.part(tuple, index++), is_optional};
    }
  }

  void branch(const Node& node) {
    const State state = state_of(node);
    TermList parts{lowering_.value(node[0])};
    std::vector<Binding> before;
    for (const auto& [symbol, is_optional] : state) {
      before.push_back(lowering_.bindings_[symbol]);
    }
    for (const Node& body : std::span(node.children).subspan(1)) {
      for (std::size_t i = 0; i < state.size(); ++i) {
        lowering_.bindings_[state[i].first] = before[i];
      }
      Executor inner(lowering_, around_);
      inner.run(body);
      parts.push_back(inner.finish(pack(state, {inner.found})));
    }

    const Term* after = keep(terms_.choose(parts[0], parts[1], parts[2]));
    unpack(state, after);
    add_found(terms_.part(after, 0));
  }

  void loop(const Node& node) {
    const State state = state_of(node[1]);
    std::vector<const Symbol*> around = around_;
    around.insert(around.end(), node.symbols.begin(), node.symbols.end());
    Executor inner(lowering_, std::move(around));
    if (node.is("WHILE") || !state.empty()) {
      repeat(node, state, inner);
      return;
    }

    // Its passes are independent of each other.
    const Term* set = lowering_.value(node[0]);
    const Term* member = terms_.variable(*set->type->member);
    lowering_.bind_tuple(node.symbols, member);
    inner.run(node[1]);
    add_found(terms_.builtin(Builtin::unite_all, *found->type,
                             {terms_.loop(Op::map, set, member, inner.finish(inner.found))}));
  }

  /// The loop's tuple is whether to go on, the number of passes, what is found, and the state.
  void repeat(const Node& node, const State& state, Executor& inner) {
    const Term* members = nullptr;
    if (node.is("FOR")) {
      const Term* set = lowering_.value(node[0]);
      members = keep(terms_.builtin(Builtin::sort, terms_.list_of(*set->type->member), {set}));
    }
    const auto tuple_after = [&](const Term* passes, const Term* all_found) {
      const Term* goes_on =
          members == nullptr
              ? lowering_.value(node[0])
              : terms_.test(Op::less, {passes, terms_.make(Op::size, integer_type, {members})});
      return pack(state, {goes_on, passes, all_found});
    };

    const Term* first = tuple_after(terms_.integer(0), inner.found);
    const Term* now = terms_.variable(*first->type);
    unpack(state, now);
    inner.found = terms_.part(now, 2);
    if (members != nullptr) {
      lowering_.bind_tuple(node.symbols, terms_.make(Op::element, *members->type->member,
                                                     {members, terms_.part(now, 1)}));
    }
    inner.run(node[1]);
    const Term* next = tuple_after(
        terms_.make(Op::add, integer_type, {terms_.part(now, 1), terms_.integer(1)}), inner.found);

    const Term* last = keep(terms_.loop(Op::repeat, first, now, inner.finish(next)));
    unpack(state, last);
    add_found(terms_.part(last, 2));
  }

  Lowering& lowering_;
  Terms& terms_;
  std::vector<const Symbol*> around_;  // the variables of the enclosing FOR loops
  std::vector<std::pair<const Term*, const Term*>> lets_;
};

const Term* Lowering::execute(const Node& body,
                              const std::function<const Term*(const Term*)>& result) {
  Executor executor(*this, {});
  executor.run(body);
  return executor.finish(result(executor.found));
}

const Type& Lowering::found_type() const {
  return terms.set_of(*terms.compilation.program.model.compound(
      TypeKind::tuple, {{&integer_type, &string_type, &terms.list_of(string_type)}}));
}

/// "TYPE@ID" of each variable that holds a requirement, or "" where it holds just its like.
const Term* Lowering::labels_of(std::span<const Symbol* const> variables) {
  TermList labels;
  for (const Symbol* variable : variables) {
    const Term* held = bindings_[variable].value;
    const Term* label = nullptr;
    for (const auto& [name, set] : requirements_) {
      const Parts& parts = *set->type->member->parts;
      const auto id =
          static_cast<std::size_t>(std::ranges::find(parts.names, "id") - parts.names.begin());
      if (held != nullptr && held->type == set->type->member && parts.types[id] == &string_type) {
        label = terms.choose(
            terms.test(Op::member_of, {held, set}),
            terms.make(Op::merge, string_type, {terms.text(name + '@'), terms.part(held, id)}),
            label != nullptr ? label : terms.text(""));
      }
    }
    if (label != nullptr && labels.size() < max_variables) {
      labels.push_back(label);
    }
  }
  return labels.empty() ? terms.constant(terms.list_of(string_type), 0)
                        : terms.make(Op::make_list, terms.list_of(string_type), labels);
}

const Term* Lowering::check(const Node& node, std::span<const Symbol* const> around) {
  std::vector<const Symbol*> variables(around.begin(), around.end());
  const auto entry = [&](std::int64_t type, const Node& message) {
    return terms.tuple({terms.integer(type), value(message), labels_of(variables)});
  };
  const Term* nothing = terms.constant(found_type(), 0);
  const Term* remark = node[Check::unchecked].is("skip")
                           ? nullptr
                           : entry(remark_of_unchecked, node[Check::unchecked]);

  const Steps steps = solve(node.symbols, node[Check::where]);
  variables.insert(variables.end(), node.symbols.begin(), node.symbols.end());
  const Term* expected = value(node[Check::expect]);
  const Term* found = only_where(steps, terms.negation(expected),
                                 entry(std::stol(node.text), node[Check::counterexample]));
  if (!node[Check::on_success].is("skip")) {
    found = terms.united(
        found, only_where(steps, expected, entry(remark_of_success, node[Check::on_success])));
  }
  return remark == nullptr
             ? found
             : terms.united(found, terms.choose(exists(steps), nothing, terms.singleton(remark)));
}

}  // namespace crosscheck::ir::machines
