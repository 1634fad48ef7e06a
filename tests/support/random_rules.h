// Seeded random rules over one fixed model. They use every operator, in shapes that the planner
// turns into joins and in shapes that it cannot, and many can fault.
#pragma once

#include <string>

#include "tests/support/dice.h"

namespace crosscheck::tests {

/// The types `part`, `person`, `need` and `check`, and the functions that random rules call.
extern const char* const random_model;

/// A rule on one line, with at most `max_arity` parameters; with 3, also list rules.
std::string random_rule(Dice& dice, const std::string& name, std::size_t max_arity = 3);

/// Writes words/synonym and words/antonym, for the words of random corpora.
void write_random_thesaurus();

}  // namespace crosscheck::tests
