// The public report, as a view of a corpus and the findings in it.
#pragma once

#include <vector>

#include "engine/check_rules.h"
#include "engine/report.h"
#include "storage/load/load.h"

namespace crosscheck::engine {

class CorpusReport final : public Report {
 public:
  /// `summary` holds what the findings do not tell. The other arguments must outlive the report.
  CorpusReport(const ir::Program& program, const storage::LoadedCorpus& loaded,
               const std::vector<CheckedRule>& checked, std::size_t max_findings, Summary summary);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override;

 private:
  Place place_of(storage::RowId row) const;
  std::string_view label_of(storage::RowId row) const {
    return corpus_.text(corpus_.row(row).label);
  }

  const ir::Program& program_;
  const storage::LoadedCorpus& loaded_;
  const storage::Corpus& corpus_;
  Summary summary_;
  std::vector<const FindingList*> lists_;  // for each rule of the summary; null for a built-in one
};

}  // namespace crosscheck::engine
