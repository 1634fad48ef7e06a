#include "ir/languages/vld/controls.h"

#include <array>
#include <charconv>

#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::ir::vld {
namespace {

using Kind = Control::Kind;

/// Pairs the children up as a balanced tree, so that a long block is no deep expression.
class Combiner {
 public:
  Combiner(Emitter& emit, const Control& control, const LowerChild& child)
      : emit_(emit), control_(control), child_(child) {}

  Lowered combine(std::size_t begin, std::size_t end, const Knowledge& known) {
    if (end - begin == 1) {
      Lowered only = child_(begin, known);
      only.result = control_.successes ? emit_.call("counted", {only.result}) : only.result;
      return only;
    }

    const std::size_t middle = begin + (end - begin) / 2;
    Lowered first = combine(begin, middle, known);
    const std::optional<Knowledge> between =
        merge(control_.kind == Kind::sel ? std::nullopt : first.on_success,
              control_.kind == Kind::seq ? std::nullopt : first.on_failure);
    if (!between) {
      return first;
    }

    Lowered pair = combine(middle, end, *between);
    pair.result = join(first, pair.result);
    pair.assigns = pair.assigns || first.assigns;
    if (control_.kind == Kind::seq) {
      pair.on_failure = merge(pair.on_failure, first.on_failure);
    } else if (control_.kind == Kind::sel) {
      pair.on_success = merge(pair.on_success, first.on_success);
    } else if (first.on_failure) {
      pair.on_failure = merge(pair.on_failure, pair.on_success);
    }
    return pair;
  }

 private:
  const Expr* join(const Lowered& first, const Expr* second) {
    const bool always_goes_on =
        control_.kind == Kind::all || (control_.kind == Kind::seq && !first.on_failure);
    if (always_goes_on && !first.assigns) {
      return emit_.together(std::array{first.result, second});
    }

    // The first result is needed more than once, so it becomes a parameter.
    const Frame frame(emit_);
    std::vector<Parameter> parameters = Frame::parameters();
    const Expr* before = emit_.parameter(parameters.size(), any_type);
    if (first.assigns) {
      const Function& rest = emit_.declare("rest", parameters);
      emit_.compilation.define(rest, second);
      second = emit_.call(rest, {frame.root, frame.here, frame.prefix,
                                 emit_.call("assigned", {frame.variables, before})});
    }

    const Expr* body = emit_.call(control_.kind == Kind::sel ? "either" : "both", {before, second});
    if (control_.kind == Kind::sel) {
      body = emit_.choose(emit_.call("failed", {before}), body, before);
    } else if (!always_goes_on) {
      body = emit_.choose(emit_.call("failed", {before}), before, body);
    }
    parameters.push_back({"before", &any_type});
    const Function& sequel = emit_.declare("then", parameters);
    emit_.compilation.define(sequel, body);
    return emit_.call(sequel,
                      {frame.root, frame.here, frame.prefix, frame.variables, first.result});
  }

  Emitter& emit_;
  const Control& control_;
  const LowerChild& child_;
};

}  // namespace

Frame::Frame(Emitter& emit)
    : root(emit.parameter(0, any_type)),
      here(emit.parameter(1, any_type)),
      prefix(emit.parameter(2, string_type)),
      variables(emit.parameter(3, any_type)) {}

std::vector<Parameter> Frame::parameters() {
  return {
      {"root", &any_type}, {"here", &any_type}, {"prefix", &string_type}, {"variables", &any_type}};
}

Control read_control(const Emitter& emit, const Term& name, const Term& policy) {
  static const std::map<std::string, Kind> kinds{
      {"all", Kind::all}, {"sel", Kind::sel}, {"seq", Kind::seq}};
  const std::string word = emit.require_string(name, "a control");
  if (!kinds.contains(word)) {
    emit.fail(name.span, fmt::format("unknown control '{}'", word),
              suggest(word, names_in(kinds), "the controls are", ""));
  }

  const Term* given = policy.find("successes");
  if (word != "all" || given == nullptr || given->is(Any::Kind::null)) {
    return {kinds.at(word)};
  }
  const std::string digits = given->printed();
  const char* last = digits.data() + digits.size();
  std::int64_t successes = 0;
  const auto [end, error] =
      std::from_chars(digits.data() + (digits.starts_with('+') ? 1 : 0), last, successes);
  if (error != std::errc() || end != last) {
    emit.fail(given->span, "'successes' must be a whole number",
              "give how many must succeed, or minus how many may fail");
  }
  return {Kind::all, successes};
}

Lowered apply_control(Emitter& emit, const Control& control, std::size_t count,
                      const LowerChild& child, const Knowledge& known) {
  if (count == 0) {
    return {emit.nil(), known};
  }
  Lowered all = Combiner(emit, control, child).combine(0, count, known);
  if (control.successes) {
    const auto total = static_cast<std::int64_t>(count);
    const std::int64_t may_fail =
        *control.successes < 0 ? -std::max(*control.successes, -total) : total - *control.successes;
    all.result = emit.call("tolerated", {all.result, emit.integer(may_fail)});
    all.on_success = merge(all.on_success, all.on_failure);
  }
  return all;
}

}  // namespace crosscheck::ir::vld
