// All the findings of a result, waived or not. Making this report costs nothing for those of rules.
#pragma once

#include <deque>
#include <mutex>
#include <vector>

#include "engine/report.h"
#include "engine/results/explain/inspector.h"
#include "engine/results/report/integrity_report.h"

namespace crosscheck::engine {

class FullReport final : public Report {
 public:
  /// `work` holds what the result does not tell. The result must outlive the report.
  FullReport(const CheckResult& result, Summary work);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override {
    return integrity_.find(record);
  }

  std::optional<Step> explain(std::string_view rule, const Finding& finding) const override;
  void for_each_link(const LinkVisitor& visit) const override;

  /// As `read`, without the message.
  void read_identity(std::size_t rule, std::size_t index, Finding& finding) const;

  /// Null for a built-in check.
  const ir::Rule* definition(std::size_t rule) const { return sources_[rule].rule; }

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

  const CheckResult& result_;
  IntegrityReport integrity_;
  Inspector inspector_;
  Summary summary_;
  mutable std::deque<Source> sources_;  // for each rule of the summary
};

}  // namespace crosscheck::engine
