// The operations of set theory and of ProB's library. Each is the `immediate` of an Op::builtin.
//
// A relation is a set of pairs. A sequence is a function from 1..n.
#pragma once

#include <array>
#include <cstdint>

namespace crosscheck::ir {

enum class Builtin : std::uint8_t {
  // Their cost does not grow with any set.
  tuple,
  after,  // the second operand, unless the first is a fault
  apply,
  in_domain,  // of a relation, and a value
  only,       // the one member of a set
  modulo,     // of a natural number, by a positive one
  power,
  floor,
  square_root,
  to_integer,
  to_real,
  is_integer,
  is_number,
  replace_text,
  full_match,
  first_match,

  // It does from here on.
  split,
  to_text,
  set,
  sequence,
  interval,  // with both ends
  difference,
  product,
  unite_all,
  intersect_all,
  least,  // by content, as are `greatest` and `sort`
  greatest,
  sort,  // to a list
  sum,   // of a relation's second parts, as is `multiply`
  multiply,

  domain,
  range,
  inverse,
  image,
  compose,
  override_with,
  closure,
  group,  // a function from each first part to the set of its second parts
  is_function,

  is_sequence,
  as_list,
  as_sequence,
  reverse,      // of a list
  concatenate,  // a list of sequences, to a list
};

constexpr bool is_costly(Builtin builtin) {
  return builtin >= Builtin::split;
}

constexpr const char* name_of(Builtin builtin) {
  constexpr std::array names{
      "tuple",         "after",        "apply",       "in_domain",   "only",    "modulo",
      "power",         "floor",        "square_root", "to_integer",  "to_real", "is_integer",
      "is_number",     "replace_text", "full_match",  "first_match", "split",   "to_text",
      "set",           "sequence",     "interval",    "difference",  "product", "unite_all",
      "intersect_all", "least",        "greatest",    "sort",        "sum",     "multiply",
      "domain",        "range",        "inverse",     "image",       "compose", "override",
      "closure",       "group",        "is_function", "is_sequence", "as_list", "as_sequence",
      "reverse",       "concatenate"};
  static_assert(names.size() == static_cast<std::size_t>(Builtin::concatenate) + 1);
  return names[static_cast<std::size_t>(builtin)];
}

}  // namespace crosscheck::ir
