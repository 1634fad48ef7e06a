#include "ir/languages/clex/check.h"

#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"

namespace crosscheck::ir::clex {
namespace {

constexpr std::size_t max_errors = 20;

/// Of the shortest value that the unit can give.
std::uint64_t least_length(const Unit& unit) {
  const auto [least, most] = unit.range;
  if (unit.kind == UnitKind::string) {
    return static_cast<std::uint64_t>(least);
  }
  if (least > 0) {
    return std::to_string(least).size();
  }
  return most < 0 ? std::to_string(most).size() : 1;
}

/// Walks the units in the order of the text, which is that of their first passes.
class Checker {
 public:
  explicit Checker(Pattern& pattern) : pattern_(pattern) {}

  void check() {
    visit(pattern_.root, true);
    if (!errors_.empty()) {
      throw InputError(std::move(errors_));
    }
  }

 private:
  /// `is_reached` if the unit runs in the first pass of all that is around it, for every seed.
  void visit(Unit& unit, bool is_reached) {
    unit.passes = interval_of(unit.count, is_reached);
    const bool runs = is_reached && unit.passes.least > 0;
    if (unit.kind != UnitKind::group) {
      visit_value(unit, runs);
    }

    for (Unit& member : unit.members) {
      visit(member, runs);
      unit.least_bytes = saturated_sum(unit.least_bytes,
                                       saturated_product(member.least_bytes, member.passes.least));
    }
  }

  void visit_value(Unit& unit, bool runs) {
    const Interval low = interval_of(unit.low, runs);
    const Interval high = interval_of(unit.high, runs);
    unit.range = {low.least, high.most};
    unit.least_bytes = least_length(unit) + 1;
    if (unit.kind == UnitKind::capture) {
      captured_.push_back(unit.range);
    }

    if (runs && unit.range.least > unit.range.most) {
      add(pattern_.empty_range(unit, unit.range.least, unit.range.most));
    } else if (runs && unit.kind == UnitKind::string && unit.characters.empty() && high.least > 0) {
      add(pattern_.no_characters(unit));
    }
  }

  Interval interval_of(const Operand& operand, bool is_reached) {
    if (operand.capture == 0) {
      return {operand.literal, operand.literal};
    }
    if (operand.capture <= captured_.size()) {
      return captured_[operand.capture - 1];
    }

    if (operand.capture > pattern_.capture_count) {
      add(pattern_.error_at(operand.span, fmt::format("there is no capture {}", operand.capture),
                            fmt::format("the pattern has {}; '(N[1,10])' is one",
                                        counted(pattern_.capture_count, "capture"))));
    } else if (is_reached) {
      add(pattern_.capture_without_value(operand));
    }
    return {0, most_integer};
  }

  void add(Diagnostic error) {
    errors_.push_back(std::move(error));
    if (errors_.size() == max_errors) {
      throw InputError(std::move(errors_));
    }
  }

  Pattern& pattern_;
  std::vector<Interval> captured_;  // by the captures so far
  std::vector<Diagnostic> errors_;
};

}  // namespace

void check(Pattern& pattern) {
  Checker(pattern).check();
}

}  // namespace crosscheck::ir::clex
