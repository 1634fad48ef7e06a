// The operations on values of the type `any`, which check their operands' kinds as they run. Each
// is the `immediate` of an Op::dynamic. Operands and results are of that type, unless it says so.
#pragma once

#include <array>
#include <cstdint>

namespace crosscheck::ir {

enum class AnyOp : std::uint8_t {
  add,  // numbers; a string and a scalar; arrays; objects
  subtract,
  multiply,
  divide,
  remainder,
  negate,
  minimum,  // of two numbers, the one itself; of equal ones the first
  maximum,

  // To a boolean. Numbers compare by value, whatever their kinds.
  equal,
  less,
  less_equal,
  member_of,  // of an array, or of an object's keys

  element,
  variable,  // as `element`, with a fault of its own
  slice,     // a string by bytes, or an array; a null bound is left out
  array,
  object,  // keys and values in turn

  size,       // to an integer
  key,        // to an integer, which is the same for values that are `equal`
  kind,       // to a string
  to_number,  // of a string that is one; any other value stays

  // For validators.
  step,     // to a member or an element by a string, or else to undefined
  entries,  // an object of an array of [key, value]; those that are null or "" are left out
  is_iban,  // to a boolean
};

constexpr const char* name_of(AnyOp op) {
  constexpr std::array names{"+",       "-",        "*",         "/",     "%",       "-",
                             "min",     "max",      "==",        "<",     "<=",      "in",
                             "element", "variable", "slice",     "array", "object",  "size_of",
                             "key",     "kind_of",  "to_number", "step",  "entries", "is_iban"};
  return names[static_cast<std::size_t>(op)];
}

}  // namespace crosscheck::ir
