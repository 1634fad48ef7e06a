// What a front end produces: a model, functions and rules. Immutable once compiled.
#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "ir/expr.h"
#include "ir/fault.h"
#include "ir/text/source.h"
#include "ir/type.h"

namespace crosscheck::ir {

struct Parameter {
  std::string name;  ///< "$1$" and so on where the user gave none.
  const Type* type = &invalid_type;
};

/// One signature of a function or rule.
struct Function {
  std::string name;
  std::size_t index = 0;  ///< Its position in the program.
  std::vector<Parameter> parameters;
  const Type* result = &invalid_type;
  const Expr* body = nullptr;
  Span span;

  bool recursive = false;
  std::size_t component = 0;  ///< Shared by the functions that can call each other.
};

/// The tuples that one signature of a rule sees.
struct RuleSignature {
  const Function* function = nullptr;
  bool least_first = false;  ///< A revrule: only tuples whose first record has the least ID.

  bool takes_list() const { return function->parameters[0].type->is(TypeKind::list); }
};

struct Rule {
  std::string name;
  std::vector<RuleSignature> signatures;
  Severity severity = Severity::note;
};

/// The rules that loading a corpus checks by itself. Users' rules cannot take these names.
inline constexpr const char* dangling_link_rule = "dangling_link";
inline constexpr const char* duplicate_id_rule = "duplicate_id";

struct Program {
  std::vector<Source> sources;
  Model model;
  std::deque<Function> functions;
  std::vector<Rule> rules;  ///< Ordered by name.

  std::vector<std::string> texts;   ///< String literals.
  std::vector<Span> sites{Span{}};  ///< Where each operation was written.
  bool uses_thesaurus = false;

  /// Planning adds expressions, which changes none that exist.
  mutable ExprPool pool;

  /// "division by zero at rules.txt:4:9".
  std::string describe(Fault fault) const;

  std::optional<std::size_t> find_rule(const std::string& name) const;
  Position position_of(Span span) const;
};

}  // namespace crosscheck::ir
