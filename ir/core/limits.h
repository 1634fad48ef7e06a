// The limits of the rule language. docs/limits.md states each of them.
#pragma once

#include <cstddef>
#include <cstdint>

namespace crosscheck::ir {

/// Parameters of a rule or function, records given to a list rule, and loops inside one another.
/// A set of either kind of variable is one 64-bit mask.
inline constexpr std::uint32_t max_variables = 64;

/// Brackets and operators inside one another, as written.
inline constexpr std::uint32_t max_nesting = 500;

/// The height and the number of operations of a body, counting those of the functions it calls.
inline constexpr std::uint32_t max_expanded_height = 2'000;
inline constexpr std::uint32_t max_expanded_size = 1'000'000;

/// Recursion is measured in stack: a call costs the number of operators around it, and at least
/// `least_call_depth`. Ordinary functions therefore recurse 1,000 calls deep.
inline constexpr std::uint32_t max_recursion_depth = 10'000;
inline constexpr std::uint32_t least_call_depth = 10;

/// The steps of one outermost recursive call or counting loop, with all that runs inside it.
/// A pass of a counting loop is one step.
inline constexpr std::int64_t max_steps = 10'000'000;
inline constexpr std::int64_t steps_per_call = 10;

/// The passes of all the loops over collections within an outermost loop, for one tuple. A pass
/// that runs by itself takes as long as `least_batch_passes` in a batch, and counts as so many.
inline constexpr std::int64_t max_nested_passes = 1'000'000'000;
inline constexpr std::int64_t least_batch_passes = 16;

/// Bytes of a string or collection that a rule computes; a member of a collection takes eight.
inline constexpr std::size_t max_computed_bytes = std::size_t{1} << 24U;

}  // namespace crosscheck::ir
