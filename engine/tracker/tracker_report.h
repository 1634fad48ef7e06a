// The public report, as a view of a tracker. Making one costs nothing for the findings of rules.
#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "engine/explain/inspector.h"
#include "engine/report.h"
#include "engine/tracker/tracker.h"

namespace crosscheck::engine {

/// The findings of the built-in checks, each once and no more than the limit.
class IntegrityReport final : public Report {
 public:
  IntegrityReport(const storage::Corpus& corpus, const storage::Integrity& integrity,
                  const Settings& settings);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override;

 private:
  const storage::Corpus& corpus_;
  const storage::Integrity& integrity_;
  std::vector<const storage::DanglingLink*> distinct_links_;
  Summary summary_;
};

class TrackerReport final : public Report {
 public:
  /// `summary` holds what the tracker does not tell.
  TrackerReport(const Tracker& tracker, Summary summary);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override {
    return integrity_.find(record);
  }

  std::optional<Step> explain(std::string_view rule, const Finding& finding) const override;
  void for_each_link(const LinkVisitor& visit) const override;

  /// As `read`, without the message.
  void read_identity(std::size_t rule, std::size_t index, Finding& finding) const;

  /// The positions of the rule and of the finding.
  std::optional<std::pair<std::size_t, std::size_t>> locate(const FindingKey& key) const;

  const Inspector& inspector() const { return inspector_; }

 private:
  struct Source {
    const ir::Rule* rule = nullptr;  // null for a built-in check
    const FindingStore* store = nullptr;
    std::size_t built_in = 0;

    // If the store's findings do not stand in order, they are put so when they are first read.
    std::once_flag is_listed;
    FindingList list;
  };

  const Tracker& tracker_;
  IntegrityReport integrity_;
  Inspector inspector_;
  Summary summary_;
  mutable std::deque<Source> sources_;  // for each rule of the summary
};

}  // namespace crosscheck::engine
