// Which rules a project wants checked.
#pragma once

#include <set>
#include <string>

#include "engine/crosscheck.h"
#include "ir/core/program.h"

namespace crosscheck::engine {

/// The name of a rule or built-in check, given that or its @id. Throws InputError.
std::string rule_named(const ir::Program& program, const std::string& name);

/// Their names, with those of the rules that they depend on. Throws InputError for a name or tag
/// that no rule has.
std::set<std::string> select_rules(const ir::Program& program, const Project& project);

}  // namespace crosscheck::engine
