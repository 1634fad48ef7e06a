// Finds one finding of a result by its identity, without listing the others.
#pragma once

#include <optional>
#include <string>

#include "engine/results/report/integrity_report.h"

namespace crosscheck::engine {

/// Any threads may use a lookup. The result must outlive it.
class FindingLookup {
 public:
  /// The rule may be a built-in check, or not exist. Requires: the result has finished it.
  FindingLookup(const CheckResult& result, const std::string& rule);

  /// Null for a built-in check.
  const ir::Rule* definition() const { return definition_; }

  bool is_checked() const { return is_checked_; }
  bool is_complete() const { return is_complete_; }
  std::size_t size() const { return size_; }

  /// Whether there is a finding without an error that has these records, detail and error type. If
  /// so, `finding` gets its places.
  bool find(Finding& finding) const;

 private:
  bool is_stored(const Finding& finding) const;

  const storage::Corpus& corpus_;
  const ir::Rule* definition_ = nullptr;
  const FindingStore* store_ = nullptr;
  std::optional<IntegrityReport> integrity_;  // of a built-in check with findings
  std::size_t in_integrity_ = 0;

  bool is_checked_ = true;
  bool is_complete_ = true;
  std::size_t size_ = 0;
};

}  // namespace crosscheck::engine
