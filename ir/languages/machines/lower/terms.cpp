#include "ir/languages/machines/lower/terms.h"

#include <algorithm>
#include <ranges>
#include <set>
#include <utility>

#include <fmt/core.h>

#include "ir/core/limits.h"

namespace crosscheck::ir::machines {
namespace {

constexpr std::size_t max_terms = 3'000'000;

bool is_let(const Term& term) {
  return term.op == Op::call && term.callee == nullptr;
}

bool is_costly_by_itself(const Term& term) {
  return term.op == Op::builtin
             ? is_costly(static_cast<Builtin>(term.immediate))
             : term.variable != nullptr || term.op == Op::call || term.op == Op::intersect ||
                   term.op == Op::include || (term.op == Op::merge && term.type->is_collection());
}

/// But for limits of size.
bool faults_by_itself(const Term& term) {
  static const std::set partial{Builtin::apply,      Builtin::only,         Builtin::modulo,
                                Builtin::to_integer, Builtin::to_real,      Builtin::least,
                                Builtin::greatest,   Builtin::as_list,      Builtin::square_root,
                                Builtin::power,      Builtin::intersect_all};
  return term.op == Op::builtin
             ? partial.contains(static_cast<Builtin>(term.immediate))
             : term.op == Op::fault || term.op == Op::divide || term.op == Op::element ||
                   term.op == Op::slice || term.callee != nullptr;
}

}  // namespace

bool Term::reads(const Term& other) const {
  return std::ranges::binary_search(free, other.immediate);
}

const Term* Terms::add(Term term) {
  term.free.clear();
  if (term.op == Op::local) {
    term.free.push_back(term.immediate);
  }
  term.size = term.height = 1;
  term.is_costly = is_costly_by_itself(term);
  term.can_fault = faults_by_itself(term);
  term.calls = term.callee != nullptr;
  for (std::size_t i = 0; i < term.operands.size(); ++i) {
    const Term& operand = *term.operands[i];
    std::ranges::copy_if(operand.free, std::back_inserter(term.free), [&](Word number) {
      return i == 0 || term.variable == nullptr || number != term.variable->immediate;
    });
    term.size = std::min(term.size + operand.size, max_expanded_size + 1);
    term.height = std::max(term.height, operand.height + 1);
    term.is_costly |= operand.is_costly;
    term.can_fault |= operand.can_fault;
    term.calls |= operand.calls;
  }
  std::ranges::sort(term.free);
  term.free.erase(std::ranges::unique(term.free).begin(), term.free.end());

  if (term.size > max_expanded_size || term.height > max_expanded_height ||
      terms_.size() > max_terms) {
    compilation.errors.abandon(term.span, "this is too large, or nests too deep",
                               "move a part of it into a function or a computation");
  }
  return &terms_.emplace_back(std::move(term));
}

const Term* Terms::make(Op op, const Type& type, TermList operands, Word immediate) {
  return add({{op, &type, immediate}, std::move(operands), site});
}

const Term* Terms::builtin(Builtin which, const Type& type, TermList operands) {
  return make(Op::builtin, type, std::move(operands), static_cast<Word>(which));
}

const Term* Terms::call(const Function& function, TermList arguments) {
  return add({{Op::call, function.result, 0, &function}, std::move(arguments), site});
}

const Term* Terms::text(const std::string& value, const Type& type) {
  return make(Op::text, type, {}, compilation.builder.text(value)->immediate);
}

const Term* Terms::fault(FaultKind kind, const Type& type) {
  return make(Op::fault, type, {}, static_cast<Word>(kind));
}

const Term* Terms::connect(Op op, const TermList& conditions) {
  const bool decisive = op == Op::logical_or;
  TermList kept;
  std::ranges::copy_if(conditions, std::back_inserter(kept),
                       [&](const Term* condition) { return !condition->is_constant(!decisive); });
  if (kept.size() < 2) {
    return kept.empty() ? boolean(!decisive) : kept[0];
  }
  return test(op, std::move(kept));
}

const Term* Terms::negation(const Term* condition) {
  return condition->op == Op::constant ? boolean(condition->immediate == 0)
                                       : test(Op::logical_not, {condition});
}

const Term* Terms::choose(const Term* condition, const Term* then, const Term* otherwise) {
  return condition->is_constant(true) ? then
                                      : make(Op::choose, *then->type, {condition, then, otherwise});
}

const Term* Terms::tuple(TermList parts) {
  Parts types;
  std::ranges::transform(parts, std::back_inserter(types.types), &Term::type);
  return builtin(Builtin::tuple,
                 *compilation.program.model.compound(TypeKind::tuple, std::move(types)),
                 std::move(parts));
}

const Term* Terms::part(const Term* whole, std::size_t index) {
  const bool is_known = whole->op == Op::builtin && !whole->can_fault &&
                        whole->immediate == static_cast<Word>(Builtin::tuple);
  return is_known ? whole->operands[index]
                  : make(Op::part, *whole->type->parts->types[index], {whole}, index);
}

const Term* Terms::singleton(const Term* member) {
  return builtin(Builtin::set, set_of(*member->type), {member});
}

const Term* Terms::united(const Term* first, const Term* second) {
  return first->op == Op::constant ? second : make(Op::merge, *first->type, {first, second});
}

const Type& Terms::set_of(const Type& member) const {
  return *compilation.program.model.collection(TypeKind::set, &member);
}

const Type& Terms::list_of(const Type& member) const {
  return *compilation.program.model.collection(TypeKind::list, &member);
}

const Term* Terms::let(const Term* variable, const Term* value, const Term* body) {
  return body->reads(*variable) ? add({{Op::call, body->type}, {value, body}, site, variable})
                                : body;
}

bool Terms::is_cheap(const Term& term) {
  constexpr std::uint32_t few = 16;
  return !term.is_costly && term.size <= few;
}

const Term* Terms::share(const Term* value, const std::function<const Term*(const Term*)>& body) {
  if (is_cheap(*value)) {
    return body(value);
  }
  const Term* name = variable(*value->type);
  return let(name, value, body(name));
}

/// `inner` are the variables that are bound on the way from the loop to the term.
const Term* Terms::lift(const Term* term, TermList& inner, Lifted& lifted) {
  const auto is_fixed = [&](const Term* part) {
    return std::ranges::none_of(inner, [&](const Term* name) { return part->reads(*name); });
  };
  if (!term->is_costly || (is_in_recursion && term->calls)) {
    return term;
  }
  if (term->op != Op::members && term->free.empty()) {
    const Term*& global = globals_[term];
    if (global == nullptr) {
      global = add_global(fmt::format("value_{}", compilation.program.globals.size()), term);
    }
    return global;
  }
  if (term->op != Op::members && is_fixed(term)) {
    return lifted.emplace_back(variable(*term->type), term).first;
  }
  if (is_let(*term) && is_fixed(term->operands[0])) {
    lifted.emplace_back(term->variable, term->operands[0]);
    return lift(term->operands[1], inner, lifted);
  }

  Term copy = *term;
  for (std::size_t i = 0; i < copy.operands.size(); ++i) {
    const bool binds = i == 1 && term->variable != nullptr;
    if (binds) {
      inner.push_back(term->variable);
    }
    copy.operands[i] = lift(copy.operands[i], inner, lifted);
    if (binds) {
      inner.pop_back();
    }
  }
  return copy.operands == term->operands ? term : add(std::move(copy));
}

const Term* Terms::loop(Op op, const Term* domain, const Term* variable, const Term* body) {
  const Type* type = op == Op::map ? &set_of(*body->type) : domain->type;
  type = op == Op::for_any || op == Op::for_all ? &boolean_type : type;

  TermList inner{variable};
  Lifted lifted;
  body = lift(body, inner, lifted);
  const auto run = [&](const Term* over) {
    const Term* sought =
        op == Op::map || op == Op::repeat ? over : make(Op::members, *over->type, {over});
    const Term* all = add({{op, type}, {sought, body}, site, variable});
    for (const auto& [name, value] : lifted | std::views::reverse) {
      all = let(name, value, all);
    }
    if (lifted.empty() || op == Op::repeat) {
      return all;
    }
    // Nothing is computed for a loop without passes.
    return choose(test(Op::is_null, {over}), constant(*type, from_bool(op == Op::for_all)), all);
  };
  return lifted.empty() ? run(domain) : share(domain, run);
}

const Term* Terms::add_global(Global global) {
  std::vector<Global>& all = compilation.program.globals;
  all.push_back(std::move(global));
  return make(Op::global, *all.back().type, {}, all.size() - 1);
}

const Term* Terms::add_global(const std::string& name, const Term* value) {
  const Function& function = compilation.declare(name, {}, *value->type, value->span);
  compilation.define(function, close(*value, {}, 0));
  return add_global({name, Global::Kind::computed, value->type, &function});
}

void Terms::define(const Function& function, const TermList& parameters, const Term* body) {
  if (parameters.size() > max_variables) {
    compilation.errors.abandon(function.span,
                               fmt::format("this has more than {} parameters", max_variables),
                               "pass a record");
  }
  TermList inner = parameters;
  Lifted lifted;
  body = lift(body, inner, lifted);
  for (const auto& [name, value] : lifted | std::views::reverse) {
    body = let(name, value, body);
  }

  Scope scope;
  for (const Term* parameter : parameters) {
    const Expr* position =
        compilation.builder.make({Op::parameter, parameter->type, scope.size()}, site);
    scope[parameter->immediate] = position;
  }
  compilation.define(function, close(*body, scope, 0));
}

const Expr* Terms::close(const Term& term, const Scope& scope, Word next_slot) {
  if (term.op == Op::local) {
    return scope.at(term.immediate);
  }
  if (is_let(term)) {
    return close_let(term, scope, next_slot);
  }
  if (term.variable == nullptr) {
    std::vector<const Expr*> operands;
    for (const Term* operand : term.operands) {
      operands.push_back(close(*operand, scope, next_slot));
    }
    return compilation.builder.make(term, term.span, operands);
  }

  if (next_slot + 1 >= max_variables) {
    compilation.errors.abandon(term.span,
                               fmt::format("loops nest more than {} deep", max_variables - 1),
                               "move the inner ones into a function");
  }
  Scope inner = scope;
  inner[term.variable->immediate] =
      compilation.builder.make({Op::local, term.variable->type, next_slot}, term.span);
  return compilation.builder.make(
      {term.op, term.type, next_slot}, term.span,
      {close(*term.operands[0], scope, next_slot), close(*term.operands[1], inner, next_slot + 1)});
}

/// Its body becomes a function of all that it reads.
const Expr* Terms::close_let(const Term& let, const Scope& scope, Word next_slot) {
  const Term& value = *let.operands[0];
  const Term& body = *let.operands[1];
  Scope inner = scope;
  inner[let.variable->immediate] = close(value, scope, next_slot);
  if (value.operands.empty()) {
    return close(body, inner, next_slot);
  }
  if (body.free.size() > max_variables) {
    compilation.errors.abandon(let.span,
                               fmt::format("more than {} values are in use here", max_variables),
                               "move a part of this into a function or a computation");
  }

  Scope own;
  std::vector<Parameter> parameters;
  std::vector<const Expr*> arguments;
  for (const Word number : body.free) {
    const Type* type = arguments.emplace_back(inner.at(number))->type;
    own[number] = compilation.builder.make({Op::parameter, type, parameters.size()}, let.span);
    parameters.push_back({fmt::format("v{}", number), type});
  }
  Function& function =
      compilation.declare(fmt::format("let_{}", compilation.program.functions.size()),
                          std::move(parameters), *let.type, let.span);
  function.is_opaque = true;
  compilation.define(function, close(body, own, 0));
  return compilation.builder.make({Op::call, let.type, 0, &function}, let.span, arguments);
}

}  // namespace crosscheck::ir::machines
