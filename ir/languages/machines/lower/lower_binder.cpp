// Gives the variables of a binder their values, without solving anything: from left to right, each
// conjunct is a source of values or a test, and one that can be neither waits until it can.

#include <algorithm>
#include <ranges>
#include <utility>

#include <fmt/core.h>

#include "ir/languages/machines/lower/lowering.h"

namespace crosscheck::ir::machines {
namespace {

using Variables = std::vector<const Symbol*>;

void add_conjuncts(const Node& node, std::vector<const Node*>& conjuncts) {
  if (!node.is("&")) {
    conjuncts.push_back(&node);
    return;
  }
  for (const Node& child : node.children) {
    add_conjuncts(child, conjuncts);
  }
}

/// A test also prunes the earliest step that has its variables, which makes that a join. It is
/// still decided where it was written, so an error of it counts only there.
void test_early(Steps& steps, Terms& terms) {
  for (std::size_t late = 2; late < steps.size(); ++late) {
    for (const Term* test : steps[late].tests) {
      std::size_t early = late;
      bool passes_loop = false;
      for (; early > 0 && !test->reads(*steps[early].variable); --early) {
        passes_loop = passes_loop || steps[early].is_loop;
      }
      if (early > 0 && passes_loop) {
        steps[early].tests.push_back(terms.test(Op::unless_false, {test}));
      }
    }
  }
}

}  // namespace

class Lowering::Solver {
 public:
  Solver(Lowering& lowering, std::span<const Symbol* const> variables, const Node& predicate)
      : lowering_(lowering), terms_(lowering.terms), open_(variables.begin(), variables.end()) {
    add_conjuncts(predicate, pending_);
  }

  Steps solve() {
    while (!pending_.empty() || !open_.empty()) {
      const auto used =
          std::ranges::find_if(pending_, [&](const Node* node) { return use(*node); });
      if (used != pending_.end()) {
        pending_.erase(used);
      } else if (std::ranges::none_of(Variables(open_),
                                      [&](const Symbol* x) { return use_last_resort(*x); })) {
        throw reason_.value_or(Unbounded(open_.front()->name));
      }
    }
    return std::move(steps_);
  }

 private:
  Variables open_in(const Node& node) const {
    const std::set<const Symbol*> read = free_symbols(node);
    Variables found;
    std::ranges::copy_if(open_, std::back_inserter(found),
                         [&](const Symbol* x) { return read.contains(x); });
    return found;
  }

  bool use(const Node& conjunct) {
    const At at(lowering_, conjunct);
    const Variables wanted = open_.empty() ? Variables() : open_in(conjunct);
    if (wanted.empty()) {
      steps_.back().tests.push_back(lowering_.value(conjunct));
      return true;
    }
    try {
      return use_as_source(conjunct, wanted);
    } catch (const Unbounded& reason) {
      // What lacks a source deeper inside says more than this binder's own variable.
      const bool is_inner = !reason.variable.text.empty() &&
                            std::ranges::count(wanted, reason.variable.text,
                                               [](const Symbol* x) { return x->name.text; }) == 0;
      reason_ = is_inner && !reason_ ? reason : reason_;
      return false;
    }
  }

  bool use_as_source(const Node& conjunct, const Variables& wanted) {
    if (conjunct.is("or") || conjunct.is("#") || conjunct.is("IF")) {
      const Term* tuple = add_step(solutions(conjunct, wanted), true);
      lowering_.bind_tuple(wanted, tuple);
      std::erase_if(open_, [&](const Symbol* x) { return std::ranges::count(wanted, x) > 0; });
      return true;
    }
    if (conjunct.is("<:") && conjunct[0].is("{}") && open_in(conjunct[1]).empty() &&
        are_patterns(conjunct[0])) {
      const Term* set = lowering_.value(conjunct[1]);
      std::ranges::for_each(conjunct[0].children,
                            [&](const Node& member) { match(member, add_step(set, true)); });
      return true;
    }
    return use_equation_or_membership(conjunct);
  }

  bool use_equation_or_membership(const Node& conjunct) {
    if (!conjunct.is("=") && !conjunct.is(":")) {
      return false;
    }
    const std::size_t sides = conjunct.is("=") ? 2 : 1;
    for (std::size_t side = 0; side < sides; ++side) {
      const Node& pattern = conjunct[side];
      const Node& source = conjunct[1 - side];
      if (!is_pattern(pattern) || !open_in(source).empty()) {
        continue;
      }
      const Binding given = lowering_.binding_for(source);
      if (given.value == nullptr && conjunct.is("=") && pattern.is("name") &&
          lowering_.type_of(source).is_collection()) {
        lowering_.bindings_[pattern.symbols[0]] = given;
        std::erase(open_, pattern.symbols[0]);
      } else if (given.value == nullptr) {
        throw Unbounded(given.reason->variable);
      } else {
        match(pattern, add_step(given.value, conjunct.is(":")));
      }
      return true;
    }
    return false;
  }

  /// The set of the variables' tuples for which the predicate holds.
  const Term* solutions(const Node& predicate, const Variables& wanted) {
    const At at(lowering_, predicate);
    if (predicate.is("IF")) {
      if (!open_in(predicate[0]).empty()) {
        throw Unbounded(wanted.front()->name);
      }
      return terms_.choose(lowering_.value(predicate[0]), solutions(predicate[1], wanted),
                           solutions(predicate[2], wanted));
    }
    if (predicate.is("or")) {
      const Term* all = solutions(predicate[0], wanted);
      for (const Node& branch : std::span(predicate.children).subspan(1)) {
        all = terms_.united(all, solutions(branch, wanted));
      }
      return all;
    }

    Variables all = wanted;
    if (predicate.is("bfalse")) {
      std::ranges::for_each(
          all, [&](const Symbol* x) { lowering_.bindings_[x] = {terms_.variable(type_of(*x))}; });
      return terms_.constant(terms_.set_of(*lowering_.as_tuple(all)->type), 0);
    }
    const bool is_quantified = predicate.is("#");
    all.insert(all.end(), predicate.symbols.begin(),
               is_quantified ? predicate.symbols.end() : predicate.symbols.begin());
    Steps steps = lowering_.solve(all, is_quantified ? predicate[0] : predicate);
    return lowering_.collect(std::move(steps), lowering_.as_tuple(wanted));
  }

  const Type& type_of(const Symbol& symbol) {
    return lowering_.type_of(symbol.type, symbol.name.span);
  }

  bool use_last_resort(const Symbol& variable) {
    const Term* set = by_type(variable);
    for (std::size_t i = 0; set == nullptr && i < pending_.size(); ++i) {
      set = by_application(variable, *pending_[i]);
    }
    if (set != nullptr) {
      lowering_.bindings_[&variable] = {add_step(set, true)};
      std::erase(open_, &variable);
    }
    return set != nullptr;
  }

  /// The domain of a function that is applied to the variable, whatever else holds.
  const Term* by_application(const Symbol& variable, const Node& node) {
    const bool is_applied = node.is(" apply") && node[1].is("name") &&
                            node[1].symbols[0] == &variable && open_in(node[0]).empty();
    if (const Term* function = is_applied ? lowering_.value_if_finite(node[0]) : nullptr) {
      return terms_.builtin(Builtin::domain, terms_.set_of(type_of(variable)), {function});
    }
    const bool is_guard =
        node.is("or") || node.is("&") || node.is("=>") || node.is("IF") || !node.symbols.empty();
    const Term* set = nullptr;
    if (!is_guard) {
      for (std::size_t i = 0; set == nullptr && i < node.children.size(); ++i) {
        set = by_application(variable, node[i]);
      }
    }
    return set;
  }

  /// Its type if that is finite, or the range between two bounds.
  const Term* by_type(const Symbol& variable) {
    const Type& type = type_of(variable);
    TermList members;
    if (type.is(TypeKind::boolean)) {
      members = {terms_.boolean(false), terms_.boolean(true)};
    }
    if (type.is(TypeKind::string) && type.parts != nullptr) {
      for (std::size_t i = 1; i < type.parts->names.size(); ++i) {
        members.push_back(terms_.text(type.parts->names[i], type));
      }
    }
    const bool is_range = type.is(TypeKind::integer);
    if (is_range) {
      members = {bound(variable, true), bound(variable, false)};
    }
    return members.empty() || std::ranges::count(members, nullptr) > 0
               ? nullptr
               : terms_.builtin(is_range ? Builtin::interval : Builtin::set, terms_.set_of(type),
                                members);
  }

  /// One that a conjunct sets; null if none does.
  const Term* bound(const Symbol& variable, bool is_lower) {
    for (const Node* conjunct : pending_) {
      const auto is_at = [&](std::size_t side) {
        return (*conjunct)[side].is("name") && (*conjunct)[side].symbols[0] == &variable &&
               open_in((*conjunct)[1 - side]).empty();
      };
      if (conjunct->is(":") && is_lower && is_at(0) && (*conjunct)[1].op.starts_with("NAT")) {
        return terms_.integer(0);
      }
      const bool rises = conjunct->is("<") || conjunct->is("<=");
      const std::size_t side = rises == is_lower ? 1 : 0;
      if ((rises || conjunct->is(">") || conjunct->is(">=")) && is_at(side)) {
        return lowering_.value((*conjunct)[1 - side]);
      }
    }
    return nullptr;
  }

  /// Returns what stands for the value.
  const Term* add_step(const Term* source, bool is_loop) {
    if (!is_loop && Terms::is_cheap(*source)) {
      if (source->can_fault) {
        steps_.back().tests.push_back(
            terms_.builtin(Builtin::after, boolean_type, {source, terms_.boolean(true)}));
      }
      return source;
    }
    const Term* variable = terms_.variable(is_loop ? *source->type->member : *source->type);
    steps_.push_back({variable, source, is_loop});
    if (!is_loop && source->can_fault) {
      steps_.back().tests.push_back(
          terms_.builtin(Builtin::after, boolean_type, {variable, terms_.boolean(true)}));
    }
    return variable;
  }

  bool are_patterns(const Node& parent) const {
    return std::ranges::all_of(parent.children, [&](const Node& part) { return is_pattern(part); });
  }

  bool is_pattern(const Node& node) const {
    return node.is("|->") || node.is("rec") ? are_patterns(node)
                                            : node.is("name") || open_in(node).empty();
  }

  void match(const Node& pattern, const Term* value) {
    if (open_in(pattern).empty()) {
      steps_.back().tests.push_back(terms_.test(Op::equal, {value, lowering_.value(pattern)}));
    } else if (pattern.is("name")) {
      lowering_.bindings_[pattern.symbols[0]] = {value};
      std::erase(open_, pattern.symbols[0]);
    } else {
      const std::vector<std::string>& fields = value->type->parts->names;
      for (std::size_t i = 0; i < pattern.children.size(); ++i) {
        match(pattern[i],
              terms_.part(value, fields.empty() ? i
                                                : std::ranges::find(fields, pattern.names[i].text) -
                                                      fields.begin()));
      }
    }
  }

  Lowering& lowering_;
  Terms& terms_;
  Variables open_;
  std::vector<const Node*> pending_;
  Steps steps_{Step()};
  std::optional<Unbounded> reason_;
};

Steps Lowering::solve(std::span<const Symbol* const> variables, const Node& predicate) {
  return Solver(*this, variables, predicate).solve();
}

const Term* Lowering::as_tuple(std::span<const Symbol* const> variables) {
  const Binding& last = bindings_[variables.back()];
  if (last.value == nullptr) {
    throw Unbounded(last.reason->variable);
  }
  return variables.size() == 1
             ? last.value
             : terms.tuple({as_tuple(variables.first(variables.size() - 1)), last.value});
}

void Lowering::bind_tuple(std::span<const Symbol* const> variables, const Term* tuple) {
  for (std::size_t i = variables.size() - 1; i > 0; --i) {
    bindings_[variables[i]] = {terms.part(tuple, 1)};
    tuple = terms.part(tuple, 0);
  }
  bindings_[variables[0]] = {tuple};
}

const Term* Lowering::applied(const Node& binder, const Term* tuple,
                              const std::function<const Term*()>& body) {
  std::vector<Binding> before;
  for (const Symbol* symbol : binder.symbols) {
    before.push_back(bindings_[symbol]);
  }
  bind_tuple(binder.symbols, tuple);
  const Term* result = body();
  for (std::size_t i = 0; i < before.size(); ++i) {
    bindings_[binder.symbols[i]] = before[i];
  }
  return result;
}

const Term* Lowering::exists(Steps steps) {
  test_early(steps, terms);
  const Term* rest = terms.boolean(true);
  for (auto& [variable, source, is_loop, tests] : steps | std::views::reverse) {
    tests.push_back(rest);
    rest = terms.all_of(tests);
    if (variable != nullptr) {
      rest = is_loop ? terms.loop(Op::for_any, source, variable, rest)
                     : terms.let(variable, source, rest);
    }
  }
  return rest;
}

const Term* Lowering::collect(Steps steps, const Term* member) {
  test_early(steps, terms);
  const Type& type = terms.set_of(*member->type);
  const Term* rest = member;
  bool is_set = false;
  for (const auto& [variable, source, is_loop, tests] : steps | std::views::reverse) {
    if (is_loop) {
      const Term* kept =
          tests.empty() ? source : terms.loop(Op::filter, source, variable, terms.all_of(tests));
      rest = rest == variable && !is_set ? kept : terms.loop(Op::map, kept, variable, rest);
      rest = std::exchange(is_set, true) ? terms.builtin(Builtin::unite_all, type, {rest}) : rest;
      continue;
    }
    if (!tests.empty() || variable == nullptr) {
      rest = std::exchange(is_set, true) ? rest : terms.singleton(rest);
      rest = terms.choose(terms.all_of(tests), rest, terms.constant(type, 0));
    }
    rest = variable != nullptr ? terms.let(variable, source, rest) : rest;
  }
  return rest;
}

/// As `collect` with one more test, which hides no error of the others.
const Term* Lowering::only_where(Steps steps, const Term* condition, const Term* member) {
  const bool can_fault = std::ranges::any_of(
      steps, [](const Step& step) { return std::ranges::any_of(step.tests, &Term::can_fault); });
  if (!can_fault || condition->is_constant(true)) {
    if (!condition->is_constant(true)) {
      steps.back().tests.push_back(condition);
    }
    return collect(std::move(steps), member);
  }
  const Term* one = terms.singleton(member);
  return terms.builtin(
      Builtin::unite_all, *one->type,
      {collect(std::move(steps), terms.choose(condition, one, terms.constant(*one->type, 0)))});
}

Steps Lowering::equations(const Node& let) {
  std::vector<const Node*> conjuncts;
  add_conjuncts(let[0], conjuncts);
  std::set<const Symbol*> open(let.symbols.begin(), let.symbols.end());
  for (const Node* conjunct : conjuncts) {
    if (!conjunct->is("=") || !(*conjunct)[0].is("name") ||
        open.erase((*conjunct)[0].symbols[0]) == 0) {
      fail(conjunct->span, "a LET takes one equation for each of its names",
           "write it like 'x = 1'");
    }
  }
  Steps steps = solve(let.symbols, let[0]);
  for (Step& step : steps) {
    // The tests only bring out errors.
    step.tests = {terms.all_of(step.tests)};
  }
  return steps;
}

const Term* Lowering::binder(const Node& node) {
  if (node.is("LET")) {
    const Steps steps = equations(node);
    const Term* body = value(node[1]);
    for (const Step& step : steps | std::views::reverse) {
      body = terms.choose(step.tests[0], body, terms.constant(*body->type, 0));
      body = step.variable != nullptr ? terms.let(step.variable, step.source, body) : body;
    }
    return body;
  }
  if (node.is("!")) {
    const bool has_premise = node[0].is("=>");
    const Node no_premise{"btrue", node.span};
    Steps steps = solve(node.symbols, has_premise ? node[0][0] : no_premise);
    steps.back().tests.push_back(terms.negation(value(has_premise ? node[0][1] : node[0])));
    return terms.negation(exists(std::move(steps)));
  }

  Steps steps = solve(node.symbols, node[0]);
  if (node.is("#") || node.is("{|}")) {
    return node.is("#") ? exists(std::move(steps))
                        : collect(std::move(steps), as_tuple(node.symbols));
  }
  if (node.is("UNION") || node.is("INTER")) {
    return terms.builtin(node.is("UNION") ? Builtin::unite_all : Builtin::intersect_all,
                         type_of(node), {collect(std::move(steps), value(node[1]))});
  }
  const Term* variables = as_tuple(node.symbols);
  const Term* pairs = collect(std::move(steps), terms.tuple({variables, value(node[1])}));
  return node.is("%") ? pairs
                      : terms.builtin(node.is("SIGMA") ? Builtin::sum : Builtin::multiply,
                                      type_of(node), {pairs});
}

}  // namespace crosscheck::ir::machines
