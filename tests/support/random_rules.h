// Seeded random rules over one fixed model. They use every operator, in shapes that the planner
// turns into joins and in shapes that it cannot, and many can fault.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

namespace crosscheck::tests {

/// The same sequence with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  std::size_t below(std::size_t count) { return engine_() % count; }
  bool chance(std::size_t percent) { return below(100) < percent; }

  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[below(choices.size())];
  }

 private:
  std::mt19937_64 engine_;
};

/// `usual`, unless CROSSCHECK_SEEDS asks for another number.
int seed_count(int usual);

/// The types `part`, `person`, `need` and `check`, and the functions that random rules call.
extern const char* const random_model;

/// A rule on one line, with at most `max_arity` parameters; with 3, also list rules.
std::string random_rule(Dice& dice, const std::string& name, std::size_t max_arity = 3);

/// Writes words/synonym and words/antonym, for the words of random corpora.
void write_random_thesaurus();

}  // namespace crosscheck::tests
