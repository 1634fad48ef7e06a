// The identity of a finding without an error, apart from any report.
#pragma once

#include <compare>
#include <string>
#include <vector>

#include "engine/report.h"
#include "storage/values/archive.h"

namespace crosscheck::engine {

/// They sort as findings do in a report.
struct FindingKey {
  static FindingKey of(std::string_view rule, const Finding& finding) {
    return {std::string(rule),
            {finding.records.begin(), finding.records.end()},
            finding.detail,
            finding.error_type};
  }

  /// It refers to the key.
  Finding finding() const {
    return {{records.begin(), records.end()}, detail, {}, {}, {}, {}, {}, error_type};
  }

  auto operator<=>(const FindingKey&) const = default;
  void persist(storage::Archive& archive) { archive(rule, records, detail, error_type); }

  std::string rule;
  std::vector<std::string> records;
  std::string detail;
  std::size_t error_type = 0;
};

}  // namespace crosscheck::engine
