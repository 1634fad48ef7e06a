// The findings of the built-in checks, each once and no more than the limit.
#pragma once

#include <vector>

#include "engine/check/result.h"
#include "engine/report.h"

namespace crosscheck::engine {

class IntegrityReport final : public Report {
 public:
  /// The result must outlive it.
  explicit IntegrityReport(const CheckResult& result);

  const Summary& summary() const override { return summary_; }
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override;

 private:
  void add_check(const char* name, std::size_t findings, std::size_t limit,
                 const char* description);

  const storage::Corpus& corpus_;
  const storage::Integrity& integrity_;
  std::vector<const storage::DanglingLink*> distinct_links_;
  Summary summary_;
};

}  // namespace crosscheck::engine
