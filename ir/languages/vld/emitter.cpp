#include "ir/languages/vld/emitter.h"

#include <algorithm>

#include <fmt/core.h>

#include "ir/core/limits.h"
#include "ir/languages/rules/lower/calls.h"

namespace crosscheck::ir {
extern const std::string_view validator_prelude;
}

namespace crosscheck::ir::vld {

Emitter::Emitter(rules::Compilation& of)
    : compilation(of),
      prelude_(of.add_library(of.add_source({"<validators>", std::string(validator_prelude), true}))
                   .declarations) {}

const Expr* Emitter::call(const std::string& name, std::initializer_list<const Expr*> arguments) {
  std::vector<rules::Operand> operands;
  for (const Expr* argument : arguments) {
    operands.push_back({argument, site});
  }
  return rules::apply_function(compilation.builder, prelude_, {name, site}, operands, 0);
}

const Expr* Emitter::call(const Function& function, std::span<const Expr* const> arguments) {
  std::vector<const Expr*> converted;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    converted.push_back(convert(arguments[i], *function.parameters[i].type));
  }
  return compilation.builder.make({Op::call, function.result, 0, &function}, site, converted);
}

const Expr* Emitter::local(Word slot, const Type& type) {
  if (slot >= max_variables) {
    fail(site,
         fmt::format("this reads a type whose collections nest more than {} deep", max_variables),
         "flatten the type");
  }
  return make({Op::local, &type, slot});
}

const Expr* Emitter::follow(const Expr* value, const std::string& path) {
  if (path.empty() || path == ".") {
    return any(Any::undefined());
  }
  if (static_cast<std::size_t>(std::ranges::count(path, '.')) >= max_depth) {
    fail(site, fmt::format("a path here has more than {} parts", max_depth), "shorten it");
  }
  for (std::size_t begin = 0, end = 0; begin <= path.size(); begin = end + 1) {
    end = std::min(path.find('.', begin), path.size());
    value = step(value, path.substr(begin, end - begin));
  }
  return value;
}

const Expr* Emitter::step(const Expr* value, const std::string& name) {
  return dynamic(AnyOp::step, any_type, {value, any(Any::of_string(name))});
}

const Expr* Emitter::together(std::span<const Expr* const> results) {
  if (results.size() < 2) {
    return results.empty() ? nil() : results[0];
  }
  const Expr* first = together(results.first(results.size() / 2));
  const Expr* second = together(results.subspan(results.size() / 2));
  if (first == nil() || second == nil()) {
    return first == nil() ? second : first;
  }
  return call("both", {first, second});
}

const Function& Emitter::declare(const std::string& role, std::vector<Parameter> parameters) {
  Function& function =
      compilation.declare(fmt::format("{}_{}", role, compilation.program.functions.size()),
                          std::move(parameters), any_type, site);
  function.is_opaque = true;
  return function;
}

std::string Emitter::require_string(const Term& value, std::string_view role) const {
  if (!value.is(Any::Kind::string)) {
    fail(value.span, fmt::format("{} must be a string", role), "put it between double quotes");
  }
  return value.string();
}

}  // namespace crosscheck::ir::vld
