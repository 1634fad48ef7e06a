// Keeps a rule that runs away on many tuples from taking a limit's time for each of them.
//
// A *runaway* is a tuple that has run out of steps. A rule stops at its `max_runaways`-th, in the
// order of the report. A tuple whose loops take more than ir::max_nested_passes ends its rule at
// once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>

namespace crosscheck::engine {

inline constexpr std::size_t max_runaways = 32;

/// A batch runs in step, so all its lanes would reach the limit before any could tell of it. Past
/// so many steps in all it is dropped, and its tuples are taken a few at a time.
inline constexpr std::int64_t max_batch_steps = 50'000'000;
inline constexpr std::size_t few_tuples = 16;

struct HeavyBatch : std::exception {};
struct TooManyPasses : std::exception {};

/// What the caller of an evaluator wants of work past a limit.
enum class Overrun : std::uint8_t {
  fault,    // of just that tuple
  avoid,    // a fault means "maybe", so what has run away often enough faults untried from then on
  give_up,  // too many passes throw TooManyPasses
};

}  // namespace crosscheck::engine
