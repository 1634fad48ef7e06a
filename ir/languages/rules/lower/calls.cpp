#include "ir/languages/rules/lower/calls.h"

#include <algorithm>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/core/printer.h"
#include "ir/languages/rules/lower/operators.h"

namespace crosscheck::ir::rules {
namespace {

/// The overloads that take these arguments with the fewest conversions.
std::vector<const Function*> best_overloads(std::span<const Function* const> overloads,
                                            std::span<const Operand> arguments) {
  std::vector<const Function*> best;
  std::size_t fewest = arguments.size();
  for (const Function* function : overloads) {
    if (!std::ranges::equal(arguments, function->parameters,
                            [](const Operand& a, const Parameter& p) {
                              return Builder::converts(a.type(), *p.type);
                            })) {
      continue;
    }

    std::size_t conversions = 0;
    for (std::size_t i = 0; i < arguments.size(); ++i) {
      conversions += &arguments[i].type() != function->parameters[i].type ? 1 : 0;
    }
    if (conversions < fewest) {
      best.clear();
      fewest = conversions;
    }
    if (conversions == fewest) {
      best.push_back(function);
    }
  }
  return best;
}

std::string list_signatures(std::span<const Function* const> functions,
                            std::string_view last_word) {
  std::vector<std::string> signatures;
  for (const Function* function : functions) {
    signatures.push_back(signature_of(*function));
  }
  return quoted_list(signatures, last_word);
}

std::string list_types(std::span<const Operand> arguments) {
  std::vector<std::string> types;
  for (const Operand& argument : arguments) {
    types.push_back(name_of(argument.type()));
  }
  return fmt::format("({})", fmt::join(types, ", "));
}

const Expr* make_call(Builder& builder, const Function& callee, Span site,
                      std::span<const Operand> arguments) {
  std::vector<const Expr*> converted;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    converted.push_back(builder.convert(arguments[i], *callee.parameters[i].type));
  }
  return builder.make({Op::call, callee.result, 0, &callee}, site, converted);
}

std::string help_for_unknown(const Declarations& declarations, const std::string& name) {
  if (name == "not") {
    return "write '!' to negate";
  }
  std::vector<std::string> known = names_in(declarations.overloads);
  std::ranges::copy(operator_words(), std::back_inserter(known));
  known.insert(known.end(), {"reaches", "reachable"});
  const std::optional<std::string> nearest = nearest_name(name, known);
  return nearest ? fmt::format("did you mean '{}'?", *nearest)
                 : "define it, or name the file that does";
}

}  // namespace

const Expr* apply_function(Builder& builder, const Declarations& declarations, const Name& name,
                           std::span<const Operand> arguments, std::uint32_t free_slot) {
  const auto found = declarations.overloads.find(name.text);
  std::span<const Function* const> overloads;
  if (found != declarations.overloads.end()) {
    overloads = found->second;
  }

  const std::vector<const Function*> best = best_overloads(overloads, arguments);
  if (best.size() == 1) {
    return make_call(builder, *best[0], name.span, arguments);
  }
  if (declarations.broken.contains(name.text)) {
    return builder.invalid();
  }
  const std::vector<HostFunction>& hosts = builder.program().host_functions;
  if (const auto host = std::ranges::find(hosts, name.text, &HostFunction::name);
      host != hosts.end()) {
    std::vector<const Expr*> values;
    for (const Operand& argument : arguments) {
      values.push_back(builder.require(argument, any_type, "an argument"));
    }
    return builder.make({Op::host, &any_type, static_cast<Word>(host - hosts.begin())}, name.span,
                        values);
  }
  if (best.empty() && is_operator(name.text)) {
    return apply_operator(builder, name, arguments, free_slot);
  }

  if (overloads.empty()) {
    return builder.error(name.span, fmt::format("unknown function '{}'", name.text),
                         help_for_unknown(declarations, name.text));
  }
  if (std::ranges::any_of(arguments, &Operand::is_invalid)) {
    return builder.invalid();
  }
  if (best.empty()) {
    return builder.error(name.span,
                         fmt::format("'{}' does not take {}", name.text, list_types(arguments)),
                         "call it as " + list_signatures(overloads, "or"));
  }
  return builder.error(name.span,
                       "this call fits " + list_signatures(best, "and") + " equally well",
                       "write the float arguments as floats, as in '1.0 * x'");
}

}  // namespace crosscheck::ir::rules
