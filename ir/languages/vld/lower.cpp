#include "ir/languages/vld/lower.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/languages/vld/controls.h"
#include "ir/languages/vld/modules.h"

namespace crosscheck::ir::vld {
namespace {

/// What a statement or a test of a path counts towards the limit on a script's size.
constexpr std::size_t work_per_statement = 20;

/// No variable's name starts so.
std::string module_variable(const std::string& module) {
  return "module " + module;
}

class Lowering {
 public:
  /// Only the variables in `dynamic` are followed at run time. It gains those that have to be.
  Lowering(Emitter& emit, Files& files, std::set<std::string>& dynamic)
      : emit_(emit),
        files_(files),
        dynamic_(dynamic),
        bindings_(emit.compilation.errors),
        frame_(emit) {}

  const Function& script(const Block& block) {
    open_files_.insert(&block);
    return scope(block, {});
  }

 private:
  /// A function for each block and knowledge, which is what lets a block call itself.
  const Function& scope(const Block& block, const Knowledge& known) {
    const auto [entry, is_new] = scopes_.try_emplace({&block, known});
    if (is_new) {
      entry->second = &emit_.declare("block", Frame::parameters());
      const Knowledge* around = std::exchange(outer_, &entry->first.second);
      const Lowered body = run({}, block, known);
      outer_ = around;
      emit_.compilation.define(
          *entry->second, body.assigns ? emit_.call("out_of_scope", {body.result}) : body.result);
    }
    return *entry->second;
  }

  Lowered run(const Control& control, const Block& block, const Knowledge& known) {
    const auto child = [&](std::size_t i, const Knowledge& now) {
      return statement(block[i], now);
    };
    return apply_control(emit_, control, block.size(), child, known);
  }

  Lowered statement(const Statement& written, const Knowledge& known) {
    bindings_.charge(written.span, work_per_statement + known.names().size());
    if (++depth_ > max_depth) {
      emit_.fail(written.span, fmt::format("blocks nest more than {} deep here", max_depth),
                 "a block that calls itself must do so in a 'select', with the same variables");
    }
    const Span around = std::exchange(emit_.site, written.span);
    const std::optional<Term> undecided = first_undecided(written, known);
    Lowered lowered = undecided ? branch(written, known, *undecided) : decided(written, known);
    emit_.site = around;
    --depth_;
    return lowered;
  }

  std::optional<Term> first_undecided(const Statement& written, const Knowledge& known) {
    const Verb verb = written.verb;
    for (const Term& argument : std::span(written.arguments).subspan(verb == Verb::set ? 1 : 0)) {
      if (const Term* variable = find_undecided(argument, known)) {
        return *variable;
      }
    }
    if (written.body && find_undecided(*written.body, known) != nullptr) {
      return written.body;
    }
    if (verb != Verb::eval && verb != Verb::is && verb != Verb::is_not) {
      return std::nullopt;
    }
    const Term name = bindings_.value_of(written.arguments[0], known);
    const Term module{Term::Kind::variable, name.span,
                      module_variable(emit_.require_string(name, "a module"))};
    return find_undecided(module, known) != nullptr ? std::optional(module) : std::nullopt;
  }

  /// The statement once for each binding that the variable may have.
  Lowered branch(const Statement& written, const Knowledge& known, const Term& variable) {
    dynamic_.insert(variable.text);
    const bool has_default = std::ranges::any_of(standard_modules(), [&](const std::string& name) {
      return module_variable(name) == variable.text;
    });

    const Expr* unknown = emit_.compilation.builder.make(
        {Op::fault, &any_type, static_cast<Word>(FaultKind::unknown_variable)}, variable.span);
    Lowered all{unknown};
    for (const BindingId binding : known.of(variable.text)) {
      if (binding == unbound && !has_default) {
        continue;
      }
      Knowledge narrowed = known;
      narrowed.set(variable.text, binding);
      const Lowered one = statement(written, narrowed);
      const Expr* applies =
          emit_.call("has_binding", {frame_.variables, emit_.text(variable.text), number(binding)});
      all = {emit_.choose(applies, one.result, all.result), merge(all.on_success, one.on_success),
             merge(all.on_failure, one.on_failure), all.assigns || one.assigns};
    }
    return all;
  }

  Lowered decided(const Statement& written, const Knowledge& known) {
    const auto argument = [&](std::size_t i) {
      return bindings_.value_of(written.arguments[i], known);
    };
    const auto body = [&]() -> const Block& {
      return *bindings_.value_of(*written.body, known).block;  // its file owns it
    };
    switch (written.verb) {
      case Verb::eval:
        return {evaluate(argument(0), argument(1), argument(2), known), known, known};
      case Verb::is:
      case Verb::is_not:
        return guard(written.verb, {argument(0), argument(1), argument(2)}, body(), known);
      case Verb::run:
        return run(read_control(emit_, argument(0), argument(1)), body(), known);
      case Verb::select:
        return select(path_or_none(argument(0)), body(), known);
      case Verb::for_paths: {
        const std::vector<std::string> paths = paths_of(argument(1));
        const auto child = [&](std::size_t i, const Knowledge&) {
          return select(paths[i], body(), known);
        };
        return apply_control(emit_, read_control(emit_, argument(0), argument(2)), paths.size(),
                             child, known);
      }
      case Verb::include:
        return include(argument(0), known);
      case Verb::install:
        return install(argument(0), known);
      case Verb::set:
        break;
    }
    return set(written.arguments[0], argument(1), known);
  }

  std::string path_or_none(const Term& path) const {
    return path.is(Any::Kind::null) ? "" : emit_.require_string(path, "a path");
  }

  std::vector<std::string> paths_of(const Term& given) {
    std::vector<std::string> paths;
    for (const Term& path : given.kind == Term::Kind::array ? given.members : std::vector{given}) {
      paths.push_back(emit_.require_string(path, "a path"));
    }
    return paths;
  }

  const Expr* evaluate(const Term& module, const Term& paths, const Term& policy,
                       const Knowledge& known) {
    const std::string name = module.string();
    const BindingId installed = *known.of(module_variable(name)).begin();
    const std::vector<std::string> standard = standard_modules();
    if (installed == unbound && std::ranges::count(standard, name) == 0) {
      emit_.fail(module.span, fmt::format("unknown module '{}'", name),
                 suggest(name, standard, "the standard modules are", ""));
    }

    std::vector<const Expr*> results;
    for (const std::string& path : paths_of(paths)) {
      bindings_.charge(paths.span, work_per_statement);
      const Term own_policy = bindings_.value_of(policy, known);  // each use of it counts
      const Subject subject{emit_.follow(frame_.here, path),
                            emit_.call("+", {frame_.prefix, emit_.text(path)}), frame_.root};
      results.push_back(
          installed == unbound
              ? apply_standard_module(emit_, name, subject, own_policy)
              : apply_installed_module(emit_, *bindings_[installed].module, subject, own_policy));
    }
    return emit_.together(results);
  }

  Lowered guard(Verb verb, const std::vector<Term>& test, const Block& block,
                const Knowledge& known) {
    const bool had_recommendations = emit_.has_recommendations;
    const Expr* failed = emit_.call("failed", {evaluate(test[0], test[1], test[2], known)});
    emit_.has_recommendations = had_recommendations;

    Lowered lowered = run({}, block, known);
    lowered.result = verb == Verb::is ? emit_.choose(failed, emit_.nil(), lowered.result)
                                      : emit_.choose(failed, lowered.result, emit_.nil());
    lowered.on_success = merge(lowered.on_success, known);
    return lowered;
  }

  Lowered select(const std::string& path, const Block& block, const Knowledge& known) {
    bindings_.charge(emit_.site, work_per_statement);
    const bool stays = path.empty() || path == ".";
    return {emit_.call(
                scope(block, known),
                {frame_.root, stays ? frame_.here : emit_.follow(frame_.here, path),
                 stays ? frame_.prefix : emit_.call("+", {frame_.prefix, emit_.text(path + ".")}),
                 frame_.variables}),
            known, known};
  }

  Lowered include(const Term& name, const Knowledge& known) {
    const std::string path = emit_.require_string(name, "a file's name");
    const Block& block = files_.include(name);
    if (!open_files_.insert(&block).second) {
      emit_.fail(name.span, fmt::format("'{}' includes itself", path),
                 "break the cycle; to repeat statements, let a block variable call itself");
    }
    Lowered lowered = run({}, block, known);
    open_files_.erase(&block);
    return lowered;
  }

  Lowered install(const Term& name, const Knowledge& known) {
    emit_.require_string(name, "a file's name");
    std::map<std::string, BindingId> changes;
    for (const auto& [module, overloads] : files_.install(name)) {
      changes[module_variable(module)] = bindings_.add({.module = &overloads});
    }
    return assign(changes, known);
  }

  /// Null removes the variable from this scope, which uncovers that of the scope around it.
  Lowered set(const Term& variable, const Term& value, const Knowledge& known) {
    require_fit(emit_.compilation.errors, variable, value);
    if (!value.is(Any::Kind::null)) {
      return assign({{variable.text, bindings_.add({value})}}, known);
    }
    const Knowledge::Choices around = outer_->of(variable.text);
    if (around.size() > 1) {
      emit_.fail(value.span,
                 fmt::format("the value that '{}' goes back to depends on the data", variable.text),
                 "use another variable inside this scope");
    }
    return assign({{variable.text, *around.begin()}}, known);
  }

  Lowered assign(const std::map<std::string, BindingId>& changes, Knowledge known) {
    std::vector<const Expr*> results;
    for (const auto& [name, binding] : changes) {
      known.set(name, binding);
      if (dynamic_.contains(name)) {
        results.push_back(emit_.call("assignment", {emit_.text(name), number(binding)}));
      }
    }
    return {emit_.together(results), std::move(known), std::nullopt, !results.empty()};
  }

  const Expr* number(BindingId binding) {
    return emit_.integer(static_cast<std::int64_t>(binding));
  }

  Emitter& emit_;
  Files& files_;
  std::set<std::string>& dynamic_;
  Bindings bindings_;
  Frame frame_;
  std::map<std::pair<const Block*, Knowledge>, const Function*> scopes_;
  const Knowledge* outer_ = nullptr;  // at the start of the innermost scope
  std::set<const Block*> open_files_;
  std::size_t depth_ = 0;
};

}  // namespace

const Function& lower_script(Emitter& emit, Files& files, std::uint32_t source) {
  emit.site = {source};
  emit.has_recommendations = false;

  // Few scripts have variables that depend on the data. A first pass finds them.
  std::set<std::string> dynamic;
  const Function* top = &Lowering(emit, files, dynamic).script(files.script(source));
  if (!dynamic.empty()) {
    top = &Lowering(emit, files, dynamic).script(files.script(source));
  }

  std::vector<Any::Member> none;
  const Function& script = emit.declare("script", {{"document", &any_type}});
  const Expr* document = emit.parameter(0, any_type);
  emit.compilation.define(
      script, emit.call(*top, {document, document, emit.text(""), emit.any(Any::of_object(none))}));
  return script;
}

}  // namespace crosscheck::ir::vld
