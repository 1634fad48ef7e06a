// What the names of a set of machines stand for.
#pragma once

#include <deque>
#include <map>

#include "ir/languages/machines/check/types.h"
#include "ir/languages/rules/compilation.h"

namespace crosscheck::ir::machines {

class Names {
 public:
  /// Declares the requirement types, and the machines' sets, constants, operations and variables.
  /// Throws Abandoned.
  Names(rules::Compilation& compilation, std::deque<Machine>& machines, Types& types);

  /// Null if there is none.
  const Symbol* find(const std::string& name) const;
  std::vector<std::string> all() const;

  bool is_function(const std::string& name) const;

  /// That which has the name, or has replaced it. Throws Abandoned unless it is of the kind, and
  /// the machine can see it.
  const Operation& operation(const Name& name, Operation::Kind kind, const Machine& from) const;

  /// Throws Abandoned unless `from` refers to `machine`.
  void require_visible(const Name& name, const Machine* machine, const Machine& from) const;

  Symbol& add_local(Symbol::Kind kind, const Name& name);

  std::map<std::string, Operation*> operations;  ///< Without those that are replaced.
  std::vector<Symbol*> constants;

 private:
  Symbol& add_global(Symbol symbol);
  void claim(const Name& name);
  void add_sets_and_constants(const Machine& machine);
  void apply_replacements();
  void add_variables(Operation& operation);
  void add_parameters(Operation& operation);

  ErrorLog& errors_;
  Types& types_;
  std::deque<Symbol> symbols_;
  std::map<std::string, const Symbol*> globals_;
  std::map<std::string, Span> claimed_;
  std::map<std::string, Operation*> written_;
  std::map<std::string, std::string> replacements_;
};

const char* name_of(Operation::Kind kind);

}  // namespace crosscheck::ir::machines
