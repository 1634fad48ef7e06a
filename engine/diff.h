// What changed between two reports. Part of the public API.
#pragma once

#include <compare>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "engine/report.h"

namespace crosscheck {

struct Diff {
  std::shared_ptr<const Report> added;
  std::shared_ptr<const Report> removed;

  /// No file was so much as touched.
  bool is_idle = false;
};

/// The order of a rule's findings in a report; those that compare equal are the same finding.
std::strong_ordering compare(const Finding& a, const Finding& b);

/// Goes through two reports in their common order. `visit` gets each finding with its rule, and
/// whether the first report, the second or both have it; if both do, it gets the second's.
enum class Having { first, second, both };
void merge(const Report& first, const Report& second,
           const std::function<void(const RuleSummary&, Finding&, Having)>& visit);

/// The result does not depend on the reports.
Diff diff_between(const Report& before, const Report& after);

/// Reads a report that was saved in the `jsonl` format. Throws InputError for a line that is not a
/// finding.
std::unique_ptr<const Report> read_findings(const std::string& path);

/// A report that holds its own findings, such as those read from a file. Its summary has just the
/// counts of findings.
class FindingSet final : public Report {
 public:
  using Lookup = std::function<std::optional<RecordInfo>(std::string_view record)>;

  /// `lookup` answers `find` for the records that `remember` was not told of.
  explicit FindingSet(Lookup lookup = {});
  ~FindingSet() override;

  /// These copy what they are given. Findings may come in any order; a repeated one counts once.
  void add(std::string_view rule, Severity severity, const Finding& finding);
  void remember(std::string_view record, const RecordInfo& info);

  /// Must follow the last finding.
  void finish();

  const Summary& summary() const override;
  void read(std::size_t rule, std::size_t index, Finding& finding) const override;
  std::optional<RecordInfo> find(std::string_view record) const override;

 private:
  struct Contents;
  std::unique_ptr<Contents> contents_;
};

}  // namespace crosscheck
