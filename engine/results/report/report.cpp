#include "engine/report.h"

#include <algorithm>
#include <array>

namespace crosscheck {

std::string to_string(const Place& place) {
  const std::string sheet = place.sheet.empty() ? "" : '[' + std::string(place.sheet) + ']';
  return std::string(place.path) + sheet + ':' + std::to_string(place.line);
}

const char* name_of(Status status) {
  constexpr std::array names{"SUCCESS",  "FAIL",         "NOT_CHECKED",         "DISABLED",
                             "EXECUTED", "NOT_EXECUTED", "COMPUTATION_DISABLED"};
  return names[static_cast<std::size_t>(status)];
}

bool Summary::is_complete() const {
  return std::ranges::all_of(
      rules, [](const RuleSummary& rule) { return rule.is_complete && rule.errors == 0; });
}

std::optional<Severity> Summary::worst_severity() const {
  std::optional<Severity> worst;
  for (const RuleSummary& rule : rules) {
    if (rule.findings > 0) {
      worst = std::max(worst.value_or(Severity::note), rule.severity);
    }
  }
  return worst;
}

}  // namespace crosscheck
