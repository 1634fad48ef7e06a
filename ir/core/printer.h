// The IR as text, for people. The text is not meant to be parsed.
#pragma once

#include <span>
#include <string>

#include "ir/core/program.h"

namespace crosscheck::ir {

/// One line of infix notation. Loop variables are named by their slots: x0, x1 and so on.
std::string print(const Program& program, const Expr& expr,
                  std::span<const std::string> parameters);

/// The model, then every function and rule as a tree with the type of each operation.
std::string print(const Program& program);

/// "name(a: need, b: check)".
std::string signature_of(const Function& function);

}  // namespace crosscheck::ir
