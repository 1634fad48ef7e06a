// What has become of each waiver in one result of a check. reviewer.h works that out.
//
// A review is a value that never changes. The next one shares the verdicts of each rule for which
// they have stayed the same.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "engine/check/result.h"
#include "engine/results/waivers/waiver_table.h"

namespace crosscheck::engine {

enum class Verdict : std::uint8_t {
  not_judged,  // its rule was not checked
  applied,
  lapsed,
  covered,  // another waiver for its finding is applied
  no_finding,
};

/// The verdicts on the waivers of one rule.
class RuleVerdicts {
 public:
  RuleVerdicts() = default;
  explicit RuleVerdicts(WaiverRange waivers) : first_(waivers.begin), verdicts_(waivers.size()) {
    counts_[static_cast<std::size_t>(Verdict::not_judged)] = waivers.size();
  }

  Verdict operator[](WaiverId waiver) const { return verdicts_[waiver - first_]; }
  std::size_t count(Verdict verdict) const { return counts_[static_cast<std::size_t>(verdict)]; }

  /// In order.
  std::vector<WaiverId> all_with(Verdict verdict) const;

  /// In order, those that are applied here and not in `other`. Requires: it is of the same waivers.
  std::vector<WaiverId> applied_but_not_in(const RuleVerdicts& other) const;

  void set(WaiverId waiver, Verdict verdict);

  void persist(storage::Archive& archive) { archive(first_, verdicts_, counts_); }

 private:
  WaiverId first_ = 0;
  std::vector<Verdict> verdicts_;
  std::array<std::size_t, static_cast<std::size_t>(Verdict::no_finding) + 1> counts_{};
};

struct Review {
  std::shared_ptr<const WaiverTable> table{};
  std::vector<std::shared_ptr<const RuleVerdicts>> verdicts{};  ///< For each rule of the table.

  /// Null if the rule has no waivers.
  const RuleVerdicts* verdicts_of(std::string_view rule) const;

  /// The rule's waiver for this finding that has this verdict; the first, if there are several.
  std::optional<WaiverId> find(std::string_view rule, const Finding& finding,
                               Verdict verdict) const;

  bool waives(std::string_view rule, const Finding& finding) const {
    return find(rule, finding, Verdict::applied).has_value();
  }

  /// Visits the findings that this review waives and `other` does not.
  void for_each_waived_but_not_in(
      const Review& other,
      const std::function<void(const std::string& rule, const Finding&)>& visit) const;

  void persist(storage::Archive& archive) { archive(table, verdicts); }
};

struct ReviewedResult {
  std::shared_ptr<const CheckResult> result{};
  Review review{};
};

}  // namespace crosscheck::engine
