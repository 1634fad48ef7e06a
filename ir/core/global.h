// Values that are the same for a whole run: the constants of machines, what they read from files
// and from the corpus, and the results of their operations.
#pragma once

#include <cstdint>
#include <string>

#include "ir/core/expr.h"

namespace crosscheck::ir {

struct Global {
  enum class Kind : std::uint8_t {
    computed,      // by a function without parameters, which reads only earlier globals
    progress,      // of an operation
    requirements,  // of the type `name`, as structs

    // What the file at `name` holds.
    xml,
    csv,
    csv_sequence,
    csv_strings,
  };

  std::string name;
  Kind kind = Kind::computed;
  const Type* type = &invalid_type;
  const Function* function = nullptr;

  // Of a file.
  Span span{};
  std::string encoding{};
  bool skips_first_row = false;
  bool allows_more_cells = false;
  bool is_given = false;  ///< The user has named it, not the machine.

  bool is_file() const { return kind >= Kind::xml; }
};

enum class Progress : std::uint8_t { not_run, disabled, done };

/// In place of an error type, for a message that is no counterexample.
inline constexpr std::int64_t remark_of_success = 0;
inline constexpr std::int64_t remark_of_unchecked = -1;

/// A rule or computation of a machine. It runs as a whole, not tuple by tuple.
struct Operation {
  bool is_computation = false;
  Span name{};
  Span definition{};

  // Indexes of globals.
  std::size_t activation = 0;
  std::size_t progress = 0;
  /// A tuple. Its first part is a set of (error type, text, list of the labels of requirements),
  /// and the others are the variables that it defines.
  std::size_t result = 0;
};

}  // namespace crosscheck::ir
