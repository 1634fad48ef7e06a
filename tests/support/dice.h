// Seeded chance, for the property tests.
#pragma once

#include <cstdint>
#include <random>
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

}  // namespace crosscheck::tests
