// Expressions of the IR while their variables are still names, and not yet slots or parameters.
//
// What a loop's body computes anew in each pass, although it does not depend on the pass, is moved
// out of the loop. If it depends on no variable at all, it becomes a global.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <vector>

#include "ir/languages/rules/compilation.h"

namespace crosscheck::ir::machines {

/// A variable is a term of Op::local. A `let` is a call without a callee, of a value and a body.
struct Term : Shape {
  std::vector<const Term*> operands{};
  Span span{};
  const Term* variable = nullptr;  ///< That a loop or a `let` binds in its second operand.

  std::vector<Word> free{};  ///< The numbers of the variables that it reads, in order.
  std::uint32_t size = 1;
  std::uint32_t height = 1;
  bool is_costly = false;
  bool can_fault = false;
  bool calls = false;

  bool is_constant(bool value) const { return op == Op::constant && immediate == from_bool(value); }
  bool reads(const Term& other) const;
};

using TermList = std::vector<const Term*>;

/// Its functions throw Abandoned for what is too large.
class Terms {
 public:
  explicit Terms(rules::Compilation& of) : compilation(of) {}

  rules::Compilation& compilation;
  Span site{};  ///< Where the next terms count as written.

  /// While a recursive function is defined, its calls stay behind their guards.
  bool is_in_recursion = false;

  const Term* make(Op op, const Type& type, TermList operands = {}, Word immediate = 0);
  const Term* builtin(Builtin which, const Type& type, TermList operands);
  const Term* test(Op op, TermList operands) { return make(op, boolean_type, std::move(operands)); }
  const Term* call(const Function& function, TermList arguments);

  const Term* constant(const Type& type, Word word) { return make(Op::constant, type, {}, word); }
  const Term* boolean(bool value) { return constant(boolean_type, from_bool(value)); }
  const Term* integer(std::int64_t value) { return constant(integer_type, from_integer(value)); }
  const Term* text(const std::string& value, const Type& type = string_type);
  const Term* fault(FaultKind kind, const Type& type);

  const Term* all_of(const TermList& conditions) { return connect(Op::logical_and, conditions); }
  const Term* any_of(const TermList& conditions) { return connect(Op::logical_or, conditions); }
  const Term* negation(const Term* condition);
  const Term* choose(const Term* condition, const Term* then, const Term* otherwise);

  const Term* tuple(TermList parts);
  const Term* part(const Term* whole, std::size_t index);
  const Term* singleton(const Term* member);
  const Term* united(const Term* first, const Term* second);

  const Type& set_of(const Type& member) const;
  const Type& list_of(const Type& member) const;

  const Term* variable(const Type& type) { return make(Op::local, type, {}, ++variables_); }
  const Term* let(const Term* variable, const Term* value, const Term* body);

  /// Whether using the term several times costs about as much as a variable would.
  static bool is_cheap(const Term& term);

  /// `body` may use the value any number of times.
  const Term* share(const Term* value, const std::function<const Term*(const Term*)>& body);

  /// For a quantifier or a filter, the members of a set are sought by the body's conditions.
  const Term* loop(Op op, const Term* domain, const Term* variable, const Term* body);

  /// Adds a global that nothing computes, and gives it.
  const Term* add_global(Global global);
  const Term* add_global(const std::string& name, const Term* value);

  /// `parameters` are variables, and the body reads no others.
  void define(const Function& function, const TermList& parameters, const Term* body);

 private:
  using Lifted = std::vector<std::pair<const Term*, const Term*>>;  // variables and their values
  using Scope = std::map<Word, const Expr*>;

  const Term* add(Term term);
  const Term* connect(Op op, const TermList& conditions);
  const Term* lift(const Term* term, TermList& inner, Lifted& lifted);
  const Expr* close(const Term& term, const Scope& scope, Word next_slot);
  const Expr* close_let(const Term& let, const Scope& scope, Word next_slot);

  std::deque<Term> terms_;
  Word variables_ = 0;
  std::map<const Term*, const Term*> globals_;
};

}  // namespace crosscheck::ir::machines
