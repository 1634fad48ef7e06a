// A program in the making, to which every front end adds its functions.
#pragma once

#include <deque>
#include <span>
#include <string>
#include <vector>

#include "ir/rules/builder.h"
#include "ir/rules/declare_functions.h"

namespace crosscheck::ir::rules {

class Draft {
 public:
  explicit Draft(Program& of) : program(of), errors(of.sources), builder(of, pool_, errors) {}

  /// Files of the rule language that see one another's functions, and no others.
  struct Unit {
    Syntax syntax;
    Declarations declarations;
  };

  /// Adds their types, functions and rules. The rules still lack their annotations.
  const Unit& add_unit(std::span<const std::uint32_t> sources);

  /// As a unit of its own, whose rules are not checked.
  const Unit& add_library(std::uint32_t source);

  std::uint32_t add_source(Source source);

  /// A function can be called before it is defined.
  Function& declare(std::string name, std::vector<Parameter> parameters, const Type& result,
                    Span span);
  void define(const Function& function, const Expr* body) { bodies_[function.index] = body; }

  /// Links the calls. Throws an InputError with all the errors.
  void finish();

 private:
  void lower_message(RuleSignature& signature, const Declarations& declarations);

  ExprPool pool_;
  std::deque<Unit> units_;
  std::vector<const Expr*> bodies_;  // by the functions' indexes

 public:
  Program& program;
  ErrorLog errors;
  Builder builder;
};

}  // namespace crosscheck::ir::rules
