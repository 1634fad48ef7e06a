#include "ir/languages/vld/modules.h"

#include <algorithm>
#include <map>
#include <ranges>

#include <fmt/format.h>

#include "ir/base/wording.h"
#include "ir/core/printer.h"
#include "ir/languages/vld/pcre.h"
#include "ir/languages/vld/schema.h"

namespace crosscheck::ir::vld {
namespace {

/// What a module compares: the value or its length, with the policy or the field that it names.
enum class Operands : std::uint8_t { value, length, fields };

struct Use {
  Emitter& emit;
  const Expr* value;
  const Expr* other;
  const Term& policy;
};

/// In kind too, unlike '=='.
const Expr* same(const Use& use) {
  return use.emit.make({Op::equal, &boolean_type}, {use.value, use.other});
}

const Expr* above(const Use& use) {
  return use.emit.call("is_less", {use.other, use.value});
}

const Expr* at_least(const Use& use) {
  return use.emit.call("is_at_most", {use.other, use.value});
}

const Expr* below(const Use& use) {
  return use.emit.call("is_less", {use.value, use.other});
}

const Expr* at_most(const Use& use) {
  return use.emit.call("is_at_most", {use.value, use.other});
}

const Expr* exactly(const Use& use) {
  return use.emit.call("and", {at_least(use), at_most(use)});
}

const Expr* above_or_below(const Use& use) {
  return use.emit.call("or", {above(use), below(use)});
}

const Expr* short_if_string(const Use& use) {
  const Use length{use.emit, use.emit.call("length", {use.value}), use.other, use.policy};
  return use.emit.call(
      "or", {use.emit.call("!", {use.emit.call("is_string", {use.value})}), at_most(length)});
}

const Expr* listed(const Use& use) {
  if (use.policy.kind == Term::Kind::array) {
    return use.emit.call("in", {use.value, use.other});
  }
  std::vector<std::string> members;
  const std::string all = use.emit.require_string(use.policy, "unless it is an array, this policy");
  for (const auto member : std::views::split(all, ':')) {
    members.push_back(Any::of_string(std::string(member.begin(), member.end())));
  }
  return use.emit.call("in", {use.value, use.emit.any(Any::of_array(members))});
}

const Expr* absent(const Use& use) {
  return use.emit.call("is_absent", {use.value});
}

template <const Expr* (*test)(const Use&)>
const Expr* unless(const Use& use) {
  return use.emit.call("!", {test(use)});
}

struct Module {
  const Expr* (*test)(const Use&);
  const char* message;  // with the policy for {}
  Operands operands = Operands::value;
  const char* type = "Mismatch";
};

const std::map<std::string, Module>& modules() {
  static const std::map<std::string, Module> table{
      {"eq", {same, R"(must be equal to "{}".)"}},
      {"ne", {unless<same>, R"(must be not equal to "{}".)"}},
      {"gt", {above, R"(must be greater than "{}".)"}},
      {"ge", {at_least, R"(must be greater than or equal to "{}".)"}},
      {"lt", {below, R"(must be lesser than "{}".)"}},
      {"le", {at_most, R"(must be lesser than or equal to "{}".)"}},
      {"eq_field", {same, R"(must be equal to field "{}".)", Operands::fields}},
      {"ne_field", {unless<same>, R"(must be not equal to field "{}".)", Operands::fields}},
      {"eq_length", {exactly, R"(must have a length of "{}".)", Operands::length}},
      {"ne_length", {above_or_below, R"(must have a length other than "{}".)", Operands::length}},
      {"gt_length", {short_if_string, R"(has a maximum value of "{}".)"}},
      {"ge_length", {at_least, R"(has a minimum length of "{}".)", Operands::length}},
      {"lt_length", {below, R"(must have a length lesser than "{}".)", Operands::length}},
      {"le_length", {at_most, R"(has a maximum length of "{}".)", Operands::length}},
      {"in", {listed, "must be an enumerated constant."}},
      {"required", {unless<absent>, "is required.", Operands::value, "Missing"}},
      {"undefined", {absent, "must be undefined."}},
      {"null",
       {[](const Use& use) { return use.emit.call("is_null", {use.value}); }, "must be null."}},
      {"unset",
       {[](const Use& use) { return use.emit.call("is_unset", {use.value}); }, "must be unset."}},
      {"regex",
       {[](const Use& use) { return contains_match(use.emit, use.value, use.policy); },
        R"(must match regex "{}".)"}},
      {"iban",
       {[](const Use& use) { return use.emit.dynamic(AnyOp::is_iban, boolean_type, {use.value}); },
        "must match pattern."}},
      {"bic",
       {[](const Use& use) { return use.emit.call("is_bic", {use.value}); },
        "must match pattern."}},
  };
  return table;
}

/// Whether the `any` converts to the type. `slot` is free for a loop.
const Expr* converts(Emitter& emit, const Expr* value, const Type& type, Word slot) {
  if (type.is(TypeKind::any)) {
    return emit.call("!", {emit.call("is_absent", {value})});
  }
  if (type.is(TypeKind::floating)) {
    return emit.call("is_number", {value});
  }
  const auto has_kind = [&](const std::string& kind) {
    return emit.call("==", {emit.call("kind_of", {value}), emit.text(kind)});
  };
  if (!type.is_collection()) {
    return has_kind(name_of(type));
  }

  const bool is_map = type.mapped != nullptr;
  const Expr* local = emit.local(slot, any_type);
  const Expr* member = is_map ? emit.dynamic(AnyOp::element, any_type, {value, local}) : local;
  const Expr* all =
      emit.make({Op::for_all, &boolean_type, slot},
                {emit.make({Op::from_any, &any_list_type, 1}, {value}),
                 converts(emit, member, is_map ? *type.mapped : *type.member, slot + 1)});
  return emit.call("and", {has_kind(is_map ? "object" : "array"), all});
}

}  // namespace

std::vector<std::string> standard_modules() {
  std::vector<std::string> names = names_in(modules());
  names.emplace_back("schema");
  return names;
}

const Expr* demand(Emitter& emit, const Expr* condition, const Expr* field,
                   const std::string& message, const char* type) {
  return emit.choose(
      condition, emit.nil(),
      emit.call("violation", {field, emit.text("Field " + message), emit.text(type)}));
}

const Expr* apply_standard_module(Emitter& emit, const std::string& name, const Subject& subject,
                                  const Term& policy) {
  if (name == "schema") {
    return apply_schema(emit, subject, policy);
  }
  const Module& module = modules().at(name);
  const Use use{
      emit,
      module.operands == Operands::length ? emit.call("length", {subject.value}) : subject.value,
      module.operands == Operands::fields
          ? emit.follow(subject.root, emit.require_string(policy, "the other field's path"))
          : emit.any(policy.as_any()),
      policy};
  return demand(emit, module.test(use), subject.field,
                fmt::format(fmt::runtime(module.message), policy.printed()), module.type);
}

bool is_module(const Function& function) {
  const std::vector<Parameter>& parameters = function.parameters;
  return function.result == &boolean_type && !parameters.empty() && parameters.size() <= 2 &&
         std::ranges::all_of(parameters, [](const Parameter& parameter) {
           return rules::Builder::converts(any_type, *parameter.type);
         });
}

const Expr* apply_installed_module(Emitter& emit, std::span<const Function* const> overloads,
                                   const Subject& subject, const Term& policy) {
  const std::size_t count = policy.is(Any::Kind::null) ? 1 : 2;
  const std::vector<const Expr*> arguments{subject.value, emit.any(policy.as_any())};
  const Expr* never = emit.make({Op::constant, &boolean_type});
  const Expr* holds = never;
  for (const Function* function : overloads | std::views::reverse) {
    if (function->parameters.size() == count) {
      holds = emit.choose(converts(emit, subject.value, *function->parameters[0].type, 0),
                          emit.call(*function, std::span(arguments).first(count)), holds);
    }
  }

  const std::string& name = overloads.front()->name;
  if (holds == never) {
    emit.fail(policy.span, fmt::format("'{}' {} policy", name, count == 1 ? "needs a" : "takes no"),
              fmt::format("it is '{}'", signature_of(*overloads.front())));
  }
  return demand(emit, holds, subject.field,
                count == 1
                    ? fmt::format(R"(must satisfy "{}".)", name)
                    : fmt::format(R"(must satisfy "{}" with "{}".)", name, policy.printed()));
}

}  // namespace crosscheck::ir::vld
