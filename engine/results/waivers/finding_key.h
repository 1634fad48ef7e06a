// The identity of a finding without an error, apart from any report.
#pragma once

#include <compare>
#include <string>
#include <vector>

#include "engine/report.h"

namespace crosscheck::engine {

/// Keys sort as findings do in a report.
struct FindingKey {
  static FindingKey of(std::string_view rule, const Finding& finding) {
    return {std::string(rule),
            {finding.records.begin(), finding.records.end()},
            finding.detail,
            finding.error_type};
  }

  auto operator<=>(const FindingKey&) const = default;

  std::string rule;
  std::vector<std::string> records;
  std::string detail;
  std::size_t error_type = 0;
};

}  // namespace crosscheck::engine
