#include "ir/languages/rules/declare/declare_functions.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/core/limits.h"
#include "ir/languages/rules/declare/declare_model.h"

namespace crosscheck::ir::rules {
namespace {

using SignatureSyntax = std::vector<ParameterSyntax>;

bool is_requirement(const Type& type) {
  return type.is(TypeKind::record) && type.record->is_requirement;
}

bool has_invalid_parameter(const Function& function) {
  return std::ranges::count(function.parameters, &invalid_type, &Parameter::type) > 0;
}

class Declarer {
 public:
  Declarer(Program& program, ErrorLog& errors) : program_(program), errors_(errors) {}

  void declare(const FunctionSyntax& syntax) {
    if (syntax.signatures.empty()) {
      result_.broken.insert(syntax.name.text);
    }
    for (const SignatureSyntax& signature : syntax.signatures) {
      if (signature.size() > max_variables) {
        errors_.add(
            syntax.name.span,
            fmt::format("'{}' has more than {} parameters", syntax.name.text, max_variables),
            "pass records, and read their fields");
        result_.broken.insert(syntax.name.text);
        continue;
      }

      const Function& function = add_function(syntax, signature);
      add_overload(function);
      if (syntax.kind != FunctionKind::function) {
        add_rule(syntax, signature, function);
      }
    }
  }

  Declarations finish() && {
    for (auto& [name, signatures] : rules_) {
      program_.rules.push_back({name, std::move(signatures)});
    }
    return std::move(result_);
  }

 private:
  const Function& add_function(const FunctionSyntax& syntax, const SignatureSyntax& signature) {
    Function& function = program_.functions.emplace_back();
    function.name = syntax.name.text;
    function.index = program_.functions.size() - 1;
    function.span = syntax.name.span;
    function.result = result_type(syntax);
    result_.definitions.resize(function.index);
    result_.definitions.push_back(&syntax);

    for (const auto& [name, type] : signature) {
      if (name && std::ranges::count(function.parameters, name->text, &Parameter::name) > 0) {
        errors_.add(name->span, fmt::format("there are two parameters named '{}'", name->text),
                    "rename one of them");
      }
      function.parameters.push_back(
          {name ? name->text : fmt::format("${}$", function.parameters.size() + 1),
           resolve_type(type, program_.model, errors_)});
    }
    return function;
  }

  const Type* result_type(const FunctionSyntax& syntax) {
    const bool is_rule = syntax.kind != FunctionKind::function;
    if (!syntax.result) {
      return is_rule ? &boolean_type : &invalid_type;
    }

    const Type* type = resolve_type(*syntax.result, program_.model, errors_);
    if (is_rule && type != &boolean_type && type != &invalid_type) {
      errors_.add(syntax.result->name.span,
                  fmt::format("a rule's result is a boolean, not {}", name_of(*type)),
                  "write 'boolean', or make it a function");
      return &invalid_type;
    }
    return type;
  }

  void add_overload(const Function& function) {
    if (has_invalid_parameter(function)) {
      result_.broken.insert(function.name);
      return;
    }

    std::vector<const Function*>& overloads = result_.overloads[function.name];
    for (const Function* earlier : overloads) {
      if (std::ranges::equal(earlier->parameters, function.parameters, {}, &Parameter::type,
                             &Parameter::type)) {
        errors_.add(function.span,
                    fmt::format("'{}' is already defined for these parameter types at {}",
                                function.name, errors_.place_of(earlier->span)),
                    "rename or remove one of the two");
        return;
      }
    }
    overloads.push_back(&function);
  }

  void add_rule(const FunctionSyntax& syntax, const SignatureSyntax& written,
                const Function& function) {
    if (is_built_in(function.name)) {
      errors_.add(function.span, fmt::format("'{}' is the name of a built-in check", function.name),
                  "choose another name");
    }
    if (has_invalid_parameter(function) || !takes_requirements(written, function)) {
      return;
    }

    const RuleSignature signature{&function, syntax.kind == FunctionKind::revrule, syntax.extent};
    const std::vector<Parameter>& parameters = function.parameters;
    if (signature.least_first && !signature.takes_list() &&
        (parameters.size() != 2 || parameters[0].type != parameters[1].type)) {
      errors_.add(function.span, "a revrule takes two parameters of one type, or a list",
                  "write 'rule' to see every order of the records");
    }

    std::vector<RuleSignature>& signatures = rules_[function.name];
    for (const RuleSignature& earlier : signatures) {
      if (shares_tuples(earlier, signature) || shares_tuples(signature, earlier)) {
        errors_.add(function.span,
                    fmt::format("'{}' already sees these tuples at {}", function.name,
                                errors_.place_of(earlier.function->span)),
                    "give one of the two rules another name");
      }
    }
    signatures.push_back(signature);
  }

  /// A finding is a rule's name and its records, so one name must not see a tuple twice.
  static bool shares_tuples(const RuleSignature& list, const RuleSignature& fixed) {
    const Type* member = list.function->parameters[0].type->member;
    return std::ranges::all_of(fixed.function->parameters, [&](const Parameter& parameter) {
      return parameter.type == member;
    });
  }

  bool takes_requirements(const SignatureSyntax& written, const Function& function) {
    if (written.empty()) {
      errors_.add(function.span, "a rule needs at least one parameter",
                  "name the requirement types that it checks, as in '(a: need, b: need)'");
      return false;
    }

    bool sound = true;
    for (std::size_t i = 0; i < written.size(); ++i) {
      const Type& type = *function.parameters[i].type;
      const Type& record = type.is(TypeKind::list) && written.size() == 1 ? *type.member : type;
      if (!is_requirement(record)) {
        errors_.add(written[i].type.name.span,
                    fmt::format("a rule takes requirement types, or a single list of one, not {}",
                                name_of(type)),
                    record.is(TypeKind::record)
                        ? fmt::format("declare it as 'requirement {}', or make this a function",
                                      name_of(record))
                        : "make this a function, and call it from a rule");
        sound = false;
      }
    }
    return sound;
  }

  Program& program_;
  ErrorLog& errors_;
  Declarations result_;
  std::map<std::string, std::vector<RuleSignature>> rules_;
};

}  // namespace

Declarations declare_functions(std::span<const FunctionSyntax> functions, Program& program,
                               ErrorLog& errors) {
  Declarer declarer(program, errors);
  for (const FunctionSyntax& function : functions) {
    declarer.declare(function);
  }
  return std::move(declarer).finish();
}

}  // namespace crosscheck::ir::rules
