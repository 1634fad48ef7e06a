// Runs a Clex pattern, in memory that does not grow with the output.
//
// The work is bounded by the output. A pass that gives no value changes nothing, so it ends its
// loop; and whatever else is idle may take only so many steps for each byte.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "ir/languages/clex/pattern.h"
#include "tools/generate/random.h"

namespace crosscheck::tools {

/// Takes a pattern's values in order.
class ValueSink {
 public:
  virtual ~ValueSink() = default;

  virtual void begin_value(ir::clex::UnitKind kind) = 0;

  /// A long string comes in several pieces, and an empty one in none.
  virtual void append(std::string_view piece) = 0;
};

struct SizeLimit {
  std::uint64_t bytes;  ///< With one byte after each value.
  const char* help;     ///< For a pattern that passes it.
};

/// Throws an InputError if the pattern passes the limit for every seed.
void require_room(const ir::clex::Pattern& pattern, SizeLimit limit);

/// Throws an InputError at a fault, or as soon as the output is sure to pass the limit.
void run_pattern(const ir::clex::Pattern& pattern, Random& random, SizeLimit limit,
                 ValueSink& sink);

using Write = std::function<void(std::string_view text)>;

/// Text is gathered up to this size before it is written, so an early error writes nothing.
inline constexpr std::size_t write_size = std::size_t{1} << 16U;

/// Writes the values with one space between them, and a line break at the end.
void print_pattern(const ir::clex::Pattern& pattern, std::uint64_t seed, std::uint64_t max_bytes,
                   const Write& write);

}  // namespace crosscheck::tools
