// The parts of a rule as they were written: on one line, without comments or enclosing brackets.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "ir/core/program.h"

namespace crosscheck::engine {

/// A parameter is spelt as its entry of `aliases`, if it has one that is not empty.
std::string text_of(const ir::Program& program, const ir::Expr& expr,
                    std::span<const std::string> aliases);

/// From its name to the end of its body.
std::string text_of(const ir::Program& program, const ir::Function& function);

/// The name that a `let` gives to just this expression; else empty.
std::string_view let_name_of(const ir::Program& program, const ir::Expr& expr);

/// Whether the name stands in the text by itself, and not as a field.
bool mentions(std::string_view text, std::string_view name);

}  // namespace crosscheck::engine
