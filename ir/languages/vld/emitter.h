// Makes the expressions of a script, most of which call the functions of prelude.txt.
#pragma once

#include <functional>
#include <initializer_list>
#include <string>

#include "ir/languages/rules/compilation.h"
#include "ir/languages/vld/syntax.h"

namespace crosscheck::ir::vld {

class Emitter {
 public:
  explicit Emitter(rules::Compilation& of);

  rules::Compilation& compilation;
  Span site{};                       ///< Where the next expressions count as written.
  bool has_recommendations = false;  ///< Whether the script so far can give any.

  /// Of a function of the prelude, or of an operator. Arguments are converted as in a rule.
  const Expr* call(const std::string& name, std::initializer_list<const Expr*> arguments);
  const Expr* call(const Function& function, std::span<const Expr* const> arguments);
  const Expr* call(const Function& function, std::initializer_list<const Expr*> arguments) {
    return call(function, std::span(arguments.begin(), arguments.size()));
  }

  const Expr* make(const Shape& shape, std::initializer_list<const Expr*> operands = {}) {
    return compilation.builder.make(shape, site, operands);
  }
  const Expr* dynamic(AnyOp op, const Type& result, std::initializer_list<const Expr*> operands) {
    return compilation.builder.dynamic(op, result, site, operands);
  }
  const Expr* choose(const Expr* condition, const Expr* then, const Expr* otherwise) {
    return make({Op::choose, then->type}, {condition, then, otherwise});
  }
  const Expr* convert(const Expr* value, const Type& to) {
    return compilation.builder.convert({value, site}, to);
  }

  const Expr* text(const std::string& value) const { return compilation.builder.text(value); }
  const Expr* any(const std::string& bytes) const { return compilation.builder.any(bytes); }
  const Expr* nil() const { return any({}); }
  const Expr* integer(std::int64_t value) {
    return make({Op::constant, &integer_type, from_integer(value)});
  }
  const Expr* parameter(std::size_t position, const Type& type) {
    return make({Op::parameter, &type, position});
  }

  /// The variable of a loop over a collection, inside `slot` other loops. Throws Abandoned.
  const Expr* local(Word slot, const Type& type);

  /// What is at a path of names and dots, or undefined.
  const Expr* follow(const Expr* value, const std::string& path);
  const Expr* step(const Expr* value, const std::string& name);

  /// All these results as one.
  const Expr* together(std::span<const Expr* const> results);

  /// A function that gives an `any`.
  const Function& declare(const std::string& role, std::vector<Parameter> parameters);

  [[noreturn]] void fail(Span span, std::string message, std::string help) const {
    compilation.errors.abandon(span, std::move(message), std::move(help));
  }

  /// `role` is as in "a path".
  std::string require_string(const Term& value, std::string_view role) const;

 private:
  const rules::Declarations& prelude_;
};

}  // namespace crosscheck::ir::vld
