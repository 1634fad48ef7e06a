// Declares each signature of every function and rule, so that bodies can call them in any order.
#pragma once

#include <map>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "ir/core/program.h"
#include "ir/languages/rules/parse/syntax.h"

namespace crosscheck::ir::rules {

struct Declarations {
  std::map<std::string, std::vector<const Function*>> overloads;

  /// Names whose parameters could not be read: calls to them are not checked.
  std::set<std::string> broken;

  /// The definition of each function, by its index in the program.
  std::vector<const FunctionSyntax*> definitions;
};

/// Fills in the program's functions, without bodies, and its rules.
Declarations declare_functions(std::span<const FunctionSyntax> functions, Program& program,
                               ErrorLog& errors);

}  // namespace crosscheck::ir::rules
