#include "engine/explain/explainer.h"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/format.h>

#include "engine/eval/search.h"
#include "ir/limits.h"
#include "ir/text/utf8.h"
#include "ir/text/wording.h"

namespace crosscheck::engine {
namespace {

using ir::Expr;
using ir::Op;

// An explanation is for reading, so it is cut well before the language's limits.
constexpr int most_steps = 400;
constexpr std::size_t deepest_call = 12;
constexpr std::size_t most_passes = 100'000;
constexpr std::size_t most_examples = 3;
constexpr std::size_t most_matches = 10;
constexpr std::size_t most_records_on_way = 500;
constexpr std::size_t longest_text = 160;

/// On one line, and without its comments.
std::string compacted(std::string_view source) {
  std::string text;
  char quote = 0;
  for (std::size_t at = 0; at < source.size(); ++at) {
    const char character = source[at];
    if (quote == 0 && source.substr(at).starts_with("//")) {
      at = std::min(source.find('\n', at), source.size()) - 1;
    } else if (quote == 0 &&
               (character == ' ' || character == '\t' || character == '\n' || character == '\r')) {
      text.append(text.ends_with(' ') ? 0 : 1, ' ');
    } else if (quote == '"' && character == '\\') {
      text += source.substr(at++, 2);
    } else {
      text += character;
      if (character == quote || (quote == 0 && (character == '"' || character == '`'))) {
        quote = quote == 0 ? character : '\0';
      }
    }
  }
  return ir::abbreviate(text, longest_text);
}

class Explainer {
 public:
  Explainer(Evaluator& evaluator, const ValueText& text)
      : evaluator_(evaluator), program_(evaluator.values.world.program), text_(text) {}

  Step step(const Expr& expr, const Frame& frame) {
    if (expr.is(Op::to_float)) {
      return step(expr[0], frame);
    }
    const Vector value = evaluate(expr, frame);
    Step result{source_of(expr), shown(*expr.type, value)};
    if (--steps_left_ < 0) {
      return result;
    }

    if (expr.is(Op::logical_and) || expr.is(Op::logical_or)) {
      connective(expr, frame, result);
    } else if (expr.is(Op::choose)) {
      choice(expr, frame, result);
    } else if (expr.is_loop()) {
      loop(expr, frame, value, result);
    } else if (expr.is(Op::call) && expr.type->is(ir::TypeKind::boolean)) {
      call(expr, frame, result);
    } else {
      operands(expr, frame, result);
    }
    if (expr.is(Op::reaches) && value.words[0] != 0 && !value.fault(0)) {
      result.parts.push_back({way(expr, frame), {}});
    }
    return result;
  }

 private:
  /// One pass of a loop.
  struct Pass {
    Word member;
    std::string name;
    bool decides;
  };

  Vector evaluate(const Expr& expr, const Frame& frame) {
    return evaluator_.evaluate(expr, frame, first_lanes(1));
  }

  const ir::Site& site_of(const Expr& expr) const { return program_.sites[expr.site]; }

  std::string source_of(const Expr& expr) const {
    return expr.is(Op::text)
               ? text_.literal(*expr.type, evaluator_.values.world.texts[expr.immediate])
               : compacted(program_.text_of(site_of(expr).extent));
  }

  std::string shown(const ir::Type& type, const Vector& value) const {
    return value.fault(0) ? fmt::format("error: {}", ir::describe(value.fault(0).kind()))
                          : text_.literal(type, value.words[0]);
  }

  static bool is_variable(const Expr& expr) { return expr.is(Op::parameter) || expr.is(Op::local); }
  static bool is_path(const Expr& expr) {
    return is_variable(expr) || (expr.is(Op::field) && is_path(expr[0]));
  }

  /// Literals speak for themselves, and variables are shown where they are bound.
  void operands(const Expr& expr, const Frame& frame, Step& result) {
    if (is_path(expr)) {
      return;
    }
    for (const Expr* operand : in_written_order(expr)) {
      const bool is_implicit =
          operand->is(Op::to_float) ||
          (operand->site != 0 && site_of(*operand).mark.begin == site_of(expr).mark.begin &&
           !operand->operands.empty());
      if (is_implicit) {
        operands(*operand, frame, result);
      } else if (!operand->operands.empty() || operand->is(Op::call)) {
        add_once(step(*operand, frame), result);
      }
    }
  }

  static void add_once(Step part, Step& result) {
    if (std::ranges::count(result.parts, part.text, &Step::text) == 0) {
      result.parts.push_back(std::move(part));
    }
  }

  std::vector<const Expr*> in_written_order(const Expr& expr) const {
    std::vector<const Expr*> sorted(expr.operands.begin(), expr.operands.end());
    std::ranges::stable_sort(sorted, {},
                             [&](const Expr* operand) { return site_of(*operand).extent.begin; });
    return sorted;
  }

  void connective(const Expr& expr, const Frame& frame, Step& result) {
    // A recursion that a guard has ended may have no end of its own.
    const bool is_guarded = std::ranges::any_of(expr.operands, [&](const Expr* operand) {
      const Vector value = operand->metered ? Vector() : evaluate(*operand, frame);
      return !operand->metered && !value.fault(0) &&
             value.words[0] == ir::from_bool(expr.is(Op::logical_or));
    });
    for (const Expr* operand : in_written_order(expr)) {
      result.parts.push_back(is_guarded && operand->metered
                                 ? Step{source_of(*operand), "not needed"}
                                 : step(*operand, frame));
    }
  }

  void choice(const Expr& expr, const Frame& frame, Step& result) {
    result.parts.push_back(step(expr[0], frame));
    if (const Vector condition = evaluate(expr[0], frame); !condition.fault(0)) {
      result.parts.push_back(step(expr[condition.words[0] != 0 ? 1 : 2], frame));
    }
  }

  void call(const Expr& expr, const Frame& frame, Step& result) {
    const ir::Function& callee = *expr.callee;
    for (std::size_t i = 0; i < callee.parameters.size(); ++i) {
      if (source_of(expr[i]) != callee.parameters[i].name) {
        result.parts.push_back(
            {callee.parameters[i].name, shown(*expr[i].type, evaluate(expr[i], frame))});
      }
    }
    if (calls_ == deepest_call) {
      result.parts.push_back({"and so on", {}});
      return;
    }
    ++calls_;
    result.parts.push_back(step(*callee.body, evaluator_.frame_of(expr.operands, ir::max_variables,
                                                                  frame, first_lanes(1))));
    --calls_;
  }

  /// A set's are in the order of their names. Of a search, only those that decide anything.
  std::vector<Pass> passes_of(const Expr& loop, const Frame& frame, Fault fault) {
    const Lanes lane = first_lanes(1);
    const Domain over =
        loop.is_search()
            ? Domain{loop[0], {}, {}, search_records(evaluator_, loop[0], frame, lane, true)}
            : evaluator_.domain(loop[0], frame, lane);
    const bool is_ordered = !loop[0].type->is_collection() || loop[0].type->is(ir::TypeKind::list);
    std::vector<Pass> found;
    Passes passes(evaluator_.scratch, evaluator_.values, over, frame, lane, loop.immediate);
    while (passes.next() && (!is_ordered || found.size() < most_passes)) {
      const Scratch::Scope scope(evaluator_.scratch);
      const Values::Scope computed(evaluator_.values);
      const Word member = frame.locals[loop.immediate][0];
      const Vector body = evaluate(loop[1], frame);
      const bool decides =
          body.fault(0) || fault
              ? body.fault(0) && fault && body.fault(0).site() == fault.site()
              : !loop.is(Op::map) && body.words[0] != ir::from_bool(loop.is(Op::for_all));
      if (decides || !loop.is_search()) {
        found.push_back({member, text_.literal(member_type(loop), member), decides});
      }
      if (decides && is_ordered && loop.is_quantifier()) {
        break;
      }
    }
    if (!is_ordered) {
      std::ranges::sort(found, {}, &Pass::name);
    }
    return found;
  }

  static const ir::Type& member_type(const Expr& loop) {
    return loop[0].type->is_collection() ? *loop[0].type->member : *loop[0].type;
  }

  Step pass(const Expr& loop, const Frame& frame, const Pass& shown) {
    const Word* shadowed = std::exchange(frame.locals[loop.immediate], &shown.member);
    Step body = step(loop[1], frame);
    frame.locals[loop.immediate] = shadowed;
    return {std::string(program_.text_of(site_of(loop).variable)), shown.name, {std::move(body)}};
  }

  void loop(const Expr& expr, const Frame& frame, const Vector& value, Step& result) {
    if (expr[0].is(Op::range)) {
      operands(expr[0], frame, result);
    } else if (!expr.is_search() && !is_variable(expr[0])) {
      result.parts.push_back(step(expr[0], frame));
    }

    std::vector<Pass> passes = passes_of(expr, frame, value.fault(0));
    const bool is_decided = std::ranges::any_of(passes, &Pass::decides);
    std::size_t most = expr.is_quantifier() || value.fault(0) ? 1 : most_matches;
    if (is_decided) {
      std::erase_if(passes, [](const Pass& each) { return !each.decides; });
    } else if (!value.fault(0) && !expr.is(Op::map)) {
      const std::string subject = expr.is_search() ? member_type(expr).record->name : "member";
      result.parts.push_back(
          {fmt::format("no {} {} it", subject, expr.is(Op::for_all) ? "breaks" : "satisfies"), {}});
      most = most_examples;
    } else {
      return;
    }

    for (const Pass& each : std::span(passes).first(std::min(passes.size(), most))) {
      result.parts.push_back(pass(expr, frame, each));
    }
    if (passes.size() > most && most > 1) {
      result.parts.push_back(
          {fmt::format("and {} more", ir::with_commas(passes.size() - most)), {}});
    }
  }

  /// A shortest way, and of those the first by its IDs.
  std::string way(const Expr& expr, const Frame& frame) {
    const ir::Type& type = *expr[0].type;
    const auto from = static_cast<std::uint32_t>(evaluate(expr[0], frame).words[0]);
    const auto to = static_cast<std::uint32_t>(evaluate(expr[1], frame).words[0]);
    const Links& links = evaluator_.values.links_of(expr);
    const auto name = [&](std::uint32_t record) { return text_.literal(type, record); };

    std::map<std::uint32_t, std::uint32_t> before;
    std::vector<std::uint32_t> queue{from};
    for (std::size_t next = 0; !before.contains(to); ++next) {
      if (next == std::min(queue.size(), most_records_on_way)) {
        return "by a way too long to show";
      }
      std::vector<std::uint32_t> targets;
      links.add_targets(queue[next], targets);
      std::ranges::sort(targets, {}, name);
      std::ranges::copy_if(targets, std::back_inserter(queue),
                           [&, source = queue[next]](std::uint32_t target) {
                             return before.emplace(target, source).second;
                           });
    }

    std::string text = name(to);
    std::uint32_t record = to;
    do {
      record = before.at(record);
      text.insert(0, name(record) + " -> ");
    } while (record != from);
    return "by " + text;
  }

  Evaluator& evaluator_;
  const ir::Program& program_;
  const ValueText& text_;
  int steps_left_ = most_steps;
  std::size_t calls_ = 0;
};

}  // namespace

Step explain_expression(Evaluator& evaluator, const ValueText& text, const Expr& expr,
                        const Frame& frame) {
  return Explainer(evaluator, text).step(expr, frame);
}

}  // namespace crosscheck::engine
