#include "engine/results/explain/explainer.h"

#include <algorithm>
#include <map>
#include <optional>
#include <utility>

#include <fmt/format.h>

#include "engine/results/explain/rule_text.h"
#include "engine/results/explain/way.h"
#include "ir/base/utf8.h"
#include "ir/base/wording.h"

namespace crosscheck::engine {
namespace {

using ir::Expr;
using ir::Op;
using Steps = std::vector<Step>;

// An explanation is for reading, so it is cut well before the language's limits.
constexpr int most_steps = 200;
constexpr std::size_t deepest_call = 8;
constexpr std::size_t most_passes = 4;
constexpr std::size_t longest_text = 160;
constexpr std::size_t longest_alias = 40;

/// What a part means for the rule's outcome.
enum class PartRole : std::uint8_t {
  idle,      // another part decides what it belongs to
  needed,    // along with its siblings
  decisive,  // it decides its parent alone
};

enum class Digits : std::uint8_t { few, all };

/// Where a part stands.
struct Context {
  const Frame& frame;
  std::span<const std::string> aliases{};  // what the rule calls this function's parameters
  std::size_t calls = 0;                   // around it
  PartRole role = PartRole::decisive;

  Context as(PartRole own) const {
    return {frame, aliases, calls, role == PartRole::idle ? role : own};
  }
};

bool is_variable(const Expr& expr) {
  return expr.is(Op::parameter) || expr.is(Op::local);
}

bool is_literal(const Expr& expr) {
  return expr.is(Op::constant) || expr.is(Op::text);
}

bool is_path(const Expr& expr) {
  return is_variable(expr) || (expr.is(Op::field) && is_path(expr[0]));
}

/// Literals speak for themselves, and variables are shown where they are bound. A parameter that
/// stands as a field of the caller's is not.
bool is_known(const Expr& expr, const Context& context) {
  if (expr.is(Op::parameter) && !context.aliases.empty()) {
    return context.aliases[expr.immediate].find('.') == std::string::npos;
  }
  return is_variable(expr) || is_literal(expr);
}

const Expr& without(Op op, const Expr& expr) {
  return expr.is(op) ? without(op, expr[0]) : expr;
}

/// A mere stage between the data and the value that a condition tests.
bool is_intermediate(const Expr& expr) {
  return !expr.type->is(ir::TypeKind::boolean) && !is_variable(expr) && !expr.is_loop() &&
         !expr.is(Op::field) && !expr.is(Op::element) && !expr.is(Op::call) &&
         !expr.is(Op::choose) && !expr.is(Op::reachable);
}

/// A function that just computes a value is told by its arguments.
bool has_conditions(const ir::Function& function) {
  return !is_literal(*function.body) && (function.result->is(ir::TypeKind::boolean) ||
                                         function.searches || function.body->is(Op::choose));
}

/// Whether a recursion or loop has run out of steps. No one part of it is the cause, and each would
/// take as long again.
bool is_runaway(const Expr& expr, Fault fault) {
  return fault && fault.kind() == ir::FaultKind::too_many_steps && fault.site() == expr.site;
}

const char* heading(const Expr& connective, bool is_negated) {
  if (connective.is(Op::logical_and)) {
    return is_negated ? "not all of" : "all of";
  }
  return is_negated ? "none of" : "any of";
}

Step remark(std::string text) {
  return {std::move(text), {}};
}

/// Neighbours with one value share a step.
void add_value(Step step, Steps& steps) {
  if (!steps.empty() && steps.back().value == step.value && steps.back().parts.empty() &&
      step.parts.empty() && steps.back().text.size() + step.text.size() < longest_text) {
    steps.back().text += ", " + step.text;
  } else {
    steps.push_back(std::move(step));
  }
}

class Explainer {
 public:
  Explainer(const Probe& probe, bool is_finding)
      : probe_(probe), program_(probe.values().world.program), is_finding_(is_finding) {}

  /// Nothing for a value that has been shown; a condition then just lacks its parts.
  std::optional<Step> step(const Expr& expr, const Vector& value, const Context& context,
                           bool is_condition, Digits digits = Digits::few) {
    const Expr& inner = without(Op::logical_not, expr);
    const bool is_group = is_written_connective(inner);
    const std::string text = is_group ? heading(inner, is_negated(expr)) : source_of(expr, context);
    Step result{named(expr, ir::abbreviate(text, longest_text)), shown(*expr.type, value, digits)};

    const bool is_final = !inner.is(Op::call) || !has_conditions(*inner.callee) ||
                          opens(inner, value.fault(0), context);
    if (const auto known = shown_.find(text);
        known != shown_.end() && known->second == result.value) {
      return is_condition ? std::optional(std::move(result)) : std::nullopt;
    }
    if (--steps_left_ >= 0) {
      const Word opposite = ir::from_bool(value.words[0] == 0);
      add_parts(inner, {is_negated(expr) ? &opposite : value.words, value.faults}, context,
                result.parts);
    } else if (steps_left_ == -1) {
      result.parts.push_back(remark("from here on, details are left out"));
    }
    if (!is_group && is_final) {
      shown_[text] = result.value;
    }
    return result;
  }

 private:
  const ir::Site& site_of(const Expr& expr) const { return program_.sites[expr.site]; }

  static bool is_negated(const Expr& expr) {
    return expr.is(Op::logical_not) && !is_negated(expr[0]);
  }

  /// The language spells some operators as several, which then all stand at one place. A conversion
  /// stands at the place of its operand, which is none of those.
  bool is_implicit(const Expr& operand, const Expr& parent) const {
    return operand.is_conversion() ||
           (!operand.operands.empty() && operand.site != 0 && !parent.is_conversion() &&
            site_of(operand).mark.begin == site_of(parent).mark.begin);
  }

  /// The IR turns `>` round, and puts cheap conditions first.
  std::vector<const Expr*> in_written_order(const Expr& expr) const {
    std::vector<const Expr*> sorted(expr.operands.begin(), expr.operands.end());
    std::ranges::stable_sort(sorted, {},
                             [&](const Expr* operand) { return site_of(*operand).extent.begin; });
    return sorted;
  }

  bool is_written_connective(const Expr& expr) const {
    return is_connective(expr) && !is_implicit(expr[0], expr);
  }

  std::string source_of(const Expr& expr, const Context& context) const {
    return expr.is(Op::text)
               ? probe_.text().literal(*expr.type, probe_.values().world.texts[expr.immediate])
               : text_of(program_, expr, context.aliases);
  }

  std::string named(const Expr& expr, std::string text) const {
    const std::string_view name = expr.site != 0 ? let_name_of(program_, expr) : "";
    return name.empty() ? std::move(text) : fmt::format("{} = {}", name, text);
  }

  /// An ID must not pass for a truth value or an error.
  static std::string as_value(std::string id) {
    const bool misleads = id == "true" || id == "false" || id.starts_with("error: ");
    return misleads ? fmt::format("'{}'", id) : std::move(id);
  }

  std::string shown(const ir::Type& type, const Vector& value, Digits digits = Digits::few) const {
    if (value.fault(0)) {
      return fmt::format("error: {}", ir::describe(value.fault(0).kind()));
    }
    if (digits == Digits::all) {
      return fmt::to_string(ir::as_float(value.words[0]));
    }
    std::string text = probe_.text().literal(type, value.words[0]);
    return type.record != nullptr ? as_value(std::move(text)) : std::move(text);
  }

  /// The name is about to mean something else.
  void forget(std::string_view name) {
    std::erase_if(shown_, [&](const auto& entry) { return mentions(entry.first, name); });
  }

  void add_parts(const Expr& expr, const Vector& value, const Context& context, Steps& parts) {
    if (is_written_connective(expr)) {
      add_connective(expr, value, context, parts);
    } else if (expr.is(Op::choose)) {
      add_choice(expr, context, parts);
    } else if (expr.is_loop()) {
      add_loop(expr, value, context, parts);
    } else if (expr.is(Op::call) && opens(expr, value.fault(0), context)) {
      add_call(expr, value, context, parts);
    } else if (!is_path(expr)) {
      add_operands(expr, context, expr.type->is(ir::TypeKind::boolean), parts,
                   digits_for(expr, context));
    }
    if (expr.is(Op::reaches) && !value.fault(0)) {
      parts.push_back(remark(describe_way(probe_, expr, context.frame)));
    }
  }

  /// The body of a function or loop, or a branch. The operands of an `and` need no heading there.
  void add_body(const Expr& written, const Context& context, const Vector* known, Steps& parts) {
    const Expr& body = written.is_conversion() ? written[0] : written;
    if (is_literal(body)) {
      return;
    }
    const Vector value =
        known != nullptr && &body == &written ? *known : probe_.evaluate(body, context.frame);
    if (body.is(Op::logical_and)) {
      add_connective(body, value, context, parts);
    } else if (body.is(Op::choose)) {
      add_choice(body, context, parts);
    } else if (std::optional<Step> part =
                   step(body, value, context, body.type->is(ir::TypeKind::boolean))) {
      parts.push_back(std::move(*part));
    }
  }

  void add_operands(const Expr& expr, const Context& context, bool shows_each, Steps& parts,
                    Digits digits = Digits::few) {
    for (const Expr* operand : in_written_order(expr)) {
      if (is_implicit(*operand, expr)) {
        add_operands(*operand, context, shows_each, parts);
      } else if (!is_known(*operand, context)) {
        add_operand(*operand, context, shows_each, digits, parts);
      }
    }
  }

  void add_operand(const Expr& operand, const Context& context, bool is_wanted, Digits digits,
                   Steps& parts) {
    const Vector value = probe_.evaluate(operand, context.frame);
    if (!is_wanted && is_intermediate(operand) && !value.fault(0) && steps_left_ > 0 &&
        let_name_of(program_, operand).empty()) {
      add_operands(operand, context, false, parts);
    } else if (std::optional<Step> part = step(operand, value, context, false, digits)) {
      add_value(std::move(*part), parts);
    }
  }

  /// Rounding must not make a comparison look wrong.
  Digits digits_for(const Expr& expr, const Context& context) const {
    if (expr.op < Op::equal || expr.op > Op::less_equal ||
        !expr[0].type->is(ir::TypeKind::floating)) {
      return Digits::few;
    }
    const auto value_of = [&](const Expr& side) {
      const Vector value = probe_.evaluate(side, context.frame);
      return value.fault(0) ? 0 : ir::as_float(value.words[0]);
    };
    const double left = value_of(expr[0]);
    const double right = value_of(expr[1]);
    const auto seen = [](const Expr& side, double value) {
      return is_literal(side) ? value : rounded(value);
    };
    return (seen(expr[0], left) <=> seen(expr[1], right)) == (left <=> right) ? Digits::few
                                                                              : Digits::all;
  }

  void add_connective(const Expr& expr, const Vector& value, const Context& context, Steps& parts) {
    const bool is_guarded =
        (context.calls > 0 || is_finding_) && probe_.is_guarded(expr, context.frame);
    const PartRole of_others =
        decides(expr, value) || value.fault(0) ? PartRole::idle : PartRole::needed;
    bool has_decider = false;
    for (const Expr* operand : in_written_order(expr)) {
      if (is_guarded && operand->metered) {
        if (context.calls == 0) {
          parts.push_back(
              remark("not needed: " + ir::abbreviate(source_of(*operand, context), longest_text)));
        }
        continue;
      }
      const Vector own = probe_.evaluate(*operand, context.frame);
      const bool is_decider =
          !has_decider &&
          (value.fault(0) ? is_same(own.fault(0), value.fault(0)) : decides(expr, own));
      has_decider |= is_decider;
      const Context inner = context.as(is_decider ? PartRole::decisive : of_others);
      if (operand->is(expr.op) && is_written_connective(*operand) && --steps_left_ > 0) {
        add_connective(*operand, own, inner, parts);
      } else {
        parts.push_back(step(*operand, own, inner, true).value());
      }
    }
  }

  static bool is_same(Fault a, Fault b) { return a && b && a.site() == b.site(); }

  void add_choice(const Expr& expr, const Context& context, Steps& parts) {
    const Vector condition = probe_.evaluate(expr[0], context.frame);
    parts.push_back(step(expr[0], condition, context, true).value());
    if (!condition.fault(0)) {
      add_body(expr[condition.words[0] != 0 ? 1 : 2], context, nullptr, parts);
    }
  }

  static bool opens(const Expr& call, Fault fault, const Context& context) {
    const PartRole least = call.callee->recursive ? PartRole::needed : PartRole::decisive;
    return (fault || has_conditions(*call.callee)) && !is_runaway(call, fault) &&
           context.calls < deepest_call && (context.calls == 0 || context.role >= least);
  }

  /// An argument such as `b.owner` stands in the place of its parameter, unless the function uses
  /// `b` for something else.
  std::vector<std::string> aliases_for(const Expr& call, const Context& context) const {
    const std::vector<ir::Parameter>& parameters = call.callee->parameters;
    std::vector<std::string> aliases;
    for (const Expr* argument : call.operands) {
      std::string text = is_path(*argument) ? source_of(*argument, context) : "";
      aliases.push_back(text.size() <= longest_alias ? std::move(text) : "");
    }

    const auto clashes = [&](const std::string& alias) {
      std::string root = alias.substr(0, alias.find('.'));
      std::ranges::replace(root, '%', '$');
      const auto same = std::ranges::find(parameters, root, &ir::Parameter::name);
      return same != parameters.end()
                 ? aliases[same - parameters.begin()].empty()
                 : !root.empty() && mentions(text_of(program_, *call.callee), root);
    };
    return std::ranges::any_of(aliases, clashes) ? std::vector<std::string>(aliases.size())
                                                 : aliases;
  }

  void add_call(const Expr& expr, const Vector& value, const Context& context, Steps& parts) {
    const std::vector<ir::Parameter>& parameters = expr.callee->parameters;
    const std::vector<std::string> aliases = aliases_for(expr, context);
    const Frame frame = probe_.frame_of_call(expr, context.frame);

    std::vector<std::string_view> bound;
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      if (aliases[i].empty()) {
        Step argument{parameters[i].name, shown(*expr[i].type, frame.parameters[i])};
        if (!expr[i].is(Op::element) || frame.parameters[i].fault(0)) {
          add_parts(expr[i], frame.parameters[i], context, argument.parts);
        }
        parts.push_back(std::move(argument));
        bound.push_back(parameters[i].name);
      }
    }

    std::ranges::for_each(bound, [&](std::string_view name) { forget(name); });
    add_body(
        *expr.callee->body,
        {frame, aliases, context.calls + 1, context.calls == 0 ? PartRole::decisive : context.role},
        value.fault(0) ? nullptr : &value, parts);
    std::ranges::for_each(bound, [&](std::string_view name) { forget(name); });
  }

  void add_loop(const Expr& expr, const Vector& value, const Context& context, Steps& parts) {
    if (expr[0].is(Op::range)) {
      add_operands(expr[0], context, true, parts);
    } else if (!expr.is_search() && !is_known(expr[0], context)) {
      add_operand(expr[0], context, true, Digits::few, parts);
    }

    if ((expr.is(Op::map) && !value.fault(0)) || is_runaway(expr, value.fault(0))) {
      return;
    }
    if (value.fault(0) || value.words[0] != ir::from_bool(expr.is(Op::for_all))) {
      add_deciding_passes(expr, value.fault(0), context, parts);
    } else if (expr.is_search()) {
      parts.push_back(none_decides(expr, member_type(expr).record->name));
    } else {
      add_example_passes(expr, context, parts);
    }
  }

  static Step none_decides(const Expr& loop, std::string_view subject) {
    return remark(
        fmt::format("no {} {} it", subject, loop.is(Op::for_all) ? "breaks" : "satisfies"));
  }

  void add_deciding_passes(const Expr& loop, Fault fault, const Context& context, Steps& parts) {
    const Members members = probe_.members_of(loop, context.frame);
    const bool needs_one = loop.is_quantifier() || fault;
    std::uint64_t found = 0;
    for (std::uint64_t i = 0; i < members.within_reach() && !(needs_one && found > 0); ++i) {
      const Probe::Pass pass = probe_.try_pass(loop, context.frame, members[i].word);
      if ((fault ? is_same(pass.fault, fault) : pass.has_effect) && ++found <= most_passes) {
        add_pass(loop, members[i], context.as(needs_one ? PartRole::decisive : PartRole::needed),
                 parts);
      }
    }

    if (!(needs_one && found > 0) && members.within_reach() < members.size) {
      parts.push_back(remark(fmt::format("only the first {} are looked at here",
                                         ir::with_commas(members.within_reach()))));
    } else if (found > most_passes) {
      parts.push_back(remark(fmt::format("and {} more", ir::with_commas(found - most_passes))));
    }
  }

  void add_example_passes(const Expr& loop, const Context& context, Steps& parts) {
    const Members members = probe_.members_of(loop, context.frame);
    if (members.size == 0) {
      return;
    }
    parts.push_back(none_decides(loop, "member"));
    if (context.calls > 0 && context.role == PartRole::idle) {
      return;
    }

    const std::uint64_t count =
        std::min<std::uint64_t>(members.size, context.calls == 0 ? most_passes : 1);
    for (std::uint64_t i = 0; i < count; ++i) {
      add_pass(loop, members[i], context.as(PartRole::needed), parts);
    }
    if (members.size > count) {
      parts.push_back(remark(fmt::format("and {} more", ir::with_commas(members.size - count))));
    }
  }

  void add_pass(const Expr& loop, const Member& member, const Context& context, Steps& parts) {
    const std::string_view name = program_.text_of(site_of(loop).variable);
    Step pass{std::string(name), member.label.empty() ? shown(member_type(loop), {&member.word})
                                                      : as_value(std::string(id_in(member.label)))};
    const Binding binding(loop, context.frame, member.word);
    forget(name);
    add_body(loop[1], context, nullptr, pass.parts);
    forget(name);
    parts.push_back(std::move(pass));
  }

  const Probe& probe_;
  const ir::Program& program_;
  bool is_finding_;  // reports explain many, so nothing costly is evaluated without need
  std::map<std::string, std::string> shown_;  // the last value of each text
  int steps_left_ = most_steps;
};

}  // namespace

Step explain_expression(const Probe& probe, const Expr& expr, const Frame& frame) {
  const Vector value = probe.evaluate(expr, frame);
  Step step = Explainer(probe, value.fault(0) || value.words[0] != 0)
                  .step(expr, value, {frame}, true)
                  .value();
  if (value.fault(0)) {
    step.value = "error: " + probe.values().world.program.describe(value.fault(0));
  }
  return step;
}

}  // namespace crosscheck::engine
