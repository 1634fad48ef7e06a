// The operators, library functions and built-in sets of B.
#pragma once

#include <map>
#include <optional>
#include <string>

#include "ir/core/expr.h"

namespace crosscheck::ir::machines {

struct Operator {
  /// The types of its operands, and then of its result:
  ///
  ///   P B I R S   a predicate, BOOL, INTEGER, REAL, STRING
  ///   a b c       any one type; n is INTEGER or REAL
  ///   {a} (ab)    a set, a pair
  ///   [a]         a sequence
  const char* signature;

  /// If it is one operation of the IR.
  std::optional<Op> op{};
  Builtin builtin{};
};

/// By spelling. A key that starts with a blank is one meaning of an overloaded operator.
const std::map<std::string, Operator>& operators();

/// Whether a machine can write this name for an operator, unlike the keys that stand for syntax.
bool is_operator_name(const std::string& name);

/// Whether its first operand is the name of a rule.
bool asks_about_rule(const std::string& op);

/// Whether B or ProB's libraries have this name, although it is not supported.
bool is_left_out(const std::string& name);

}  // namespace crosscheck::ir::machines
