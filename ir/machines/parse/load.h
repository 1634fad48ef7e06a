// Parses machines, with all that they refer to.
#pragma once

#include <deque>
#include <span>

#include "ir/machines/parse/syntax.h"
#include "ir/rules/draft.h"

namespace crosscheck::ir::machines {

/// Each machine is there once. Throws Abandoned.
std::deque<Machine> load_machines(rules::Draft& draft, std::span<const std::uint32_t> sources);

/// The value that the user gives a constant: a formula, or else a string without its quotes.
/// `is_name` knows the elements of enumerated sets. Throws Abandoned.
Node parse_given_value(rules::Draft& draft, const std::string& constant, const std::string& value,
                       bool is_name);

}  // namespace crosscheck::ir::machines
