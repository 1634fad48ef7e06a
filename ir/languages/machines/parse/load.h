// Parses machines, with all that they refer to.
#pragma once

#include <deque>
#include <span>

#include "ir/languages/machines/parse/syntax.h"
#include "ir/languages/rules/compilation.h"

namespace crosscheck::ir::machines {

/// Each machine is there once. Throws Abandoned.
std::deque<Machine> load_machines(rules::Compilation& compilation,
                                  std::span<const std::uint32_t> sources);

/// The value that the user gives a constant: a formula, or else a string without its quotes.
/// `is_name` knows the elements of enumerated sets. Throws Abandoned.
Node parse_given_value(rules::Compilation& compilation, const std::string& constant,
                       const std::string& value, bool is_name);

}  // namespace crosscheck::ir::machines
