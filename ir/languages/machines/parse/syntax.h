// The syntax tree of rules machines. Definitions are already expanded in it.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ir/source/source.h"

namespace crosscheck::ir::machines {

struct Name {
  std::string text;
  Span span{};
};

// For a name that stands twice in one list, and for one that was defined at `first` already.
[[noreturn]] void refuse_repeated(ErrorLog& errors, const Name& name);
[[noreturn]] void refuse_redefined(ErrorLog& errors, const Name& name, Span first);

using TypeId = std::uint32_t;
struct Operation;
struct Symbol;

/// A predicate, an expression or a substitution. `op` is an operator of operators.h, or one of:
///
///   name integer decimal string `text`
///   '                          a record, and its field `text`
///   apply                      a function and its arguments, until the checker makes them one
///   call                       the arguments of a FUNCTION; the checker makes it of an `apply`
///   rec struct                 a child for each of `names`
///   {} []                      their members
///   ! # {|}                    `names` bound in a predicate
///   % SIGMA PI UNION INTER LET `names` bound in a predicate and an expression
///   IF                         condition, then, else
///
///   skip ;                     substitutions
///   :=                         a child for each of `names`
///   <--                        `names` get the results of the function `text` for the children
///   VAR                        `names`, and a body
///   let                        `names`, a predicate and a body
///   if WHILE                   a condition and the branches; or the body, invariant and variant
///   FOR                        `names`, a set and a body
///   DEFINE                     `names`, and its value, type and dummy, each perhaps a `skip`
///   check                      `names`, the error type in `text`, and the children of `Check`
struct Node {
  std::string op;
  Span span{};
  std::string text{};
  std::vector<Node> children{};
  std::vector<Name> names{};
  std::uint32_t height = 1;

  // From the checker.
  TypeId type = 0;
  std::vector<const Symbol*> symbols{};  ///< For `names`; or of a name, its one.
  const Operation* operation = nullptr;  ///< That it calls, or asks about.

  bool is(std::string_view other) const { return op == other; }
  const Node& operator[](std::size_t index) const { return children[index]; }
};

/// RULE_FORALL, and RULE_FAIL as one that expects `bfalse`. A message that is left out is a `skip`.
struct Check {
  enum : std::uint8_t { where, expect, counterexample, on_success, unchecked };
};

struct Machine;

struct Operation {
  enum class Kind : std::uint8_t { rule, computation, function };

  Kind kind = Kind::rule;
  Name name{};
  Span extent{};
  const Machine* machine = nullptr;

  std::vector<Name> rules_needed{};
  std::vector<Name> computations_needed{};
  std::optional<Name> replaces{};
  std::optional<Node> activation{};
  std::optional<std::int64_t> error_types{};
  std::string id{};
  std::string classification{};
  std::vector<std::string> tags{};

  std::vector<Name> inputs{};
  std::vector<Name> outputs{};
  std::optional<Node> precondition{};
  std::optional<Node> postcondition{};
  Node body{};

  // From the checker.
  std::vector<const Symbol*> parameters{};
  std::vector<const Symbol*> results{};  ///< A function's outputs, or a computation's variables.
  std::set<std::string> needs{};         ///< Operations that must succeed first, and functions.
  std::set<std::string> asks{};          ///< Rules whose status it reads.
};

struct Enumeration {
  Name name;
  std::vector<Name> elements{};
};

struct Machine {
  Name name{};
  std::vector<Enumeration> sets{};
  std::vector<Name> constants{};
  std::vector<Node> properties{};  ///< The conjuncts.
  std::optional<Node> goal{};  ///< What ProB's tests expect. It is checked, but never evaluated.
  std::deque<Operation> operations{};
  std::set<const Machine*> visible{};  ///< Itself, and those that its references lead to.
};

struct Symbol {
  enum class Kind : std::uint8_t {
    constant,
    enumeration,
    element,
    requirements,
    defined,   // by a computation
    bound,     // by a binder, or as a parameter
    variable,  // it can be assigned to
  };

  Kind kind = Kind::bound;
  Name name;
  TypeId type = 0;
  const Machine* machine = nullptr;  ///< Null if all can see it.
  const Operation* owner = nullptr;  ///< That defines it.
  const Node* equation = nullptr;    ///< A constant's value.
  bool is_given = false;             ///< By the user, not by the machine.

  bool is_local() const { return kind == Kind::bound || kind == Kind::variable; }
};

/// Calls `visit` with each node of the tree.
template <class Visit>
void for_each_node(const Node& node, const Visit& visit) {
  visit(node);
  for (const Node& child : node.children) {
    for_each_node(child, visit);
  }
}

}  // namespace crosscheck::ir::machines
