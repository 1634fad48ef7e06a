// Resolves the names of formulas and substitutions, infers their types, and notes what each
// operation needs. Its functions throw Abandoned.
#pragma once

#include "ir/languages/machines/check/names.h"

namespace crosscheck::ir::machines {

class Checker {
 public:
  Checker(ErrorLog& errors, Names& names, Types& types)
      : errors_(errors), names_(names), types_(types) {}

  void check_property(Node& predicate, const Machine& machine);
  void check_value(Node& value, const Symbol& constant);
  void check_goal(Node& goal, const Machine& machine);
  void check_operation(Operation& operation);

  /// Resolves what had to wait until more was known, such as which '*' is meant.
  void finish();

 private:
  using Kind = Types::Kind;

  void enter(const Machine& machine, Operation* operation);

  // In check_formula.cpp.
  TypeId formula(Node& node);
  void require(Node& node, TypeId wanted);
  void require(Node& node, Kind wanted) { require(node, types_.add(wanted)); }
  void match(const Node& node, TypeId wanted);
  TypeId infer(Node& node);
  TypeId name(Node& node);
  TypeId application(Node& node);
  TypeId call(Node& node);
  TypeId question(Node& node);
  TypeId collection(Node& node);
  TypeId record(Node& node);
  TypeId binder(Node& node);
  TypeId use_operator(Node& node);
  void apply_signature(Node& node);
  bool resolve_overload(Node& node, bool must);
  bool resolve_field(Node& node, bool must);

  const Symbol* look_up(const std::string& name) const;
  const Operation& callee(const Name& name);
  void note_use(const Symbol& symbol, Span span);

  /// Brings the node's names into scope, and returns the type of them as one nested pair.
  TypeId bind(Node& node, Symbol::Kind kind = Symbol::Kind::bound);
  void unbind(const Node& node) { scope_.resize(scope_.size() - node.names.size()); }

  // In check_substitution.cpp.
  void substitution(Node& node);
  void block(Node& node);
  void assignment(Node& node);
  void define(Node& node);
  void rule_body(Node& node);

  ErrorLog& errors_;
  Names& names_;
  Types& types_;
  std::vector<Node*> waiting_;
  std::vector<const Node*> numbers_;

  const Machine* machine_ = nullptr;
  Operation* operation_ = nullptr;  // null where only constants may be read
  std::vector<const Symbol*> scope_;
  std::set<const Symbol*> defined_;
  std::set<std::int64_t> error_types_;
  std::size_t loops_ = 0;
};

}  // namespace crosscheck::ir::machines
