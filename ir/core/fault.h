// An evaluation error, as a value.
#pragma once

#include <algorithm>
#include <cstdint>

namespace crosscheck::ir {

enum class FaultKind : std::uint8_t {
  none,
  overflow,
  division_by_zero,
  index_out_of_range,
  missing_key,
  substring_out_of_range,
  value_too_large,
  recursion_too_deep,
  too_many_steps,
  wrong_type,
  missing_member,
  unknown_variable,
  repeated_key,
  slice_out_of_range,
  host_failed,
  outside_domain,
  not_one_value,
  empty_set,
  not_a_sequence,
  not_a_number,
  bad_pattern,
  false_precondition,
  false_postcondition,
  false_property,
  open_constant,
};

inline constexpr FaultKind last_fault_kind = FaultKind::open_constant;

/// What went wrong, and at which of the program's sites.
class Fault {
 public:
  constexpr Fault() = default;
  constexpr Fault(FaultKind kind, std::uint32_t site)
      : code_(kind == FaultKind::none ? 0
                                      : ~(site << kind_bits | static_cast<std::uint32_t>(kind))) {}

  constexpr explicit operator bool() const { return code_ != 0; }
  constexpr FaultKind kind() const {
    return static_cast<FaultKind>(~code_ & ((1U << kind_bits) - 1));
  }
  constexpr std::uint32_t site() const { return ~code_ >> kind_bits; }

  /// Of two faults the one at the earlier site stays, so the order of evaluation never shows.
  constexpr Fault& operator|=(Fault other) {
    code_ = std::max(code_, other.code_);
    return *this;
  }

 private:
  static constexpr std::uint32_t kind_bits = 5;

  std::uint32_t code_ = 0;
};

constexpr const char* describe(FaultKind kind) {
  switch (kind) {
    case FaultKind::overflow:
      return "overflow";
    case FaultKind::division_by_zero:
      return "division by zero";
    case FaultKind::index_out_of_range:
      return "index out of range";
    case FaultKind::missing_key:
      return "key not in the map";
    case FaultKind::substring_out_of_range:
      return "substring out of range";
    case FaultKind::value_too_large:
      return "computed value past the size limit";
    case FaultKind::recursion_too_deep:
      return "recursion past the depth limit";
    case FaultKind::too_many_steps:
      return "work past the step limit";
    case FaultKind::wrong_type:
      return "value of the wrong type";
    case FaultKind::missing_member:
      return "no such member";
    case FaultKind::unknown_variable:
      return "unknown variable";
    case FaultKind::repeated_key:
      return "key given twice";
    case FaultKind::slice_out_of_range:
      return "slice out of range";
    case FaultKind::host_failed:
      return "host function failed";
    case FaultKind::outside_domain:
      return "function applied outside its domain";
    case FaultKind::not_one_value:
      return "not exactly one value";
    case FaultKind::empty_set:
      return "set without members";
    case FaultKind::not_a_sequence:
      return "relation that is no sequence";
    case FaultKind::not_a_number:
      return "text that is no such number";
    case FaultKind::bad_pattern:
      return "pattern that is not valid";
    case FaultKind::false_precondition:
      return "false precondition";
    case FaultKind::false_postcondition:
      return "false postcondition";
    case FaultKind::false_property:
      return "false property";
    case FaultKind::open_constant:
      return "constant without a value";
    case FaultKind::none:
      break;
  }
  return "no error";
}

}  // namespace crosscheck::ir
