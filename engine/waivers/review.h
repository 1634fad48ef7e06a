// A tracker's report as its waivers leave it. The waived findings are in a report of their own, so
// all that counts, prints or compares findings sees just the open ones.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "engine/crosscheck.h"
#include "engine/tracker/tracker_report.h"
#include "engine/waivers/waiver_file.h"

namespace crosscheck::engine {

class Review final : public Report {
 public:
  /// `summary` holds what the tracker does not tell.
  Review(const Tracker& tracker, Summary summary);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override {
    return all_.find(record);
  }
  const Report* waived() const override { return summary_.waived > 0 ? &waived_ : nullptr; }
  std::optional<Step> explain(std::string_view rule, const Finding& finding) const override {
    return all_.explain(rule, finding);
  }
  void for_each_link(const LinkVisitor& visit) const override { all_.for_each_link(visit); }

  /// In order.
  const std::vector<FindingKey>& waived_keys() const { return waived_keys_; }

  /// About the waivers that have lapsed or are unused.
  std::vector<Diagnostic> warnings() const;

  /// Turns a diff of all findings into one of the open ones.
  Diff adjust(const Diff& diff, const std::vector<FindingKey>& waived_before) const;

  /// As those of Checker.
  std::size_t accept(const Checker::Acceptance& acceptance) const;
  std::size_t prune() const;

 private:
  void judge(const Waiver& waiver,
             std::map<std::pair<std::size_t, std::size_t>, const Waiver*>& applied);
  std::string why_unused(const Waiver& waiver) const;

  const Tracker& tracker_;
  std::shared_ptr<const Waivers> waivers_;
  TrackerReport all_;
  Summary summary_;
  FindingSet waived_;
  std::vector<FindingKey> waived_keys_;
  std::vector<std::vector<std::size_t>> open_before_;  // by rule, how many precede each waived one
  std::vector<const Waiver*> lapsed_;
  std::vector<const Waiver*> unused_;
};

/// Of a rule that is checked, or a built-in check: whether it has findings that are not waived.
bool has_open_findings(const Tracker& tracker, const std::string& rule);

}  // namespace crosscheck::engine
