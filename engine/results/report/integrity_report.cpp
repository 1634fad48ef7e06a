#include "engine/results/report/integrity_report.h"

#include <algorithm>

#include "engine/results/report/describe.h"

namespace crosscheck::engine {

IntegrityReport::IntegrityReport(const CheckResult& result)
    : corpus_(*result.corpus), integrity_(*result.integrity) {
  for (const storage::DanglingLink& link : integrity_.dangling_links) {
    if (distinct_links_.empty() ||
        identity_of(corpus_, *distinct_links_.back()) != identity_of(corpus_, link)) {
      distinct_links_.push_back(&link);
    }
  }

  const Settings& settings = result.setup.settings;
  if (settings.checks_links) {
    add_check(ir::dangling_link_rule, distinct_links_.size(), settings.max_findings,
              "A link names a record that does not exist.");
  }
  if (settings.checks_ids) {
    add_check(ir::duplicate_id_rule, integrity_.duplicate_ids.size(), settings.max_findings,
              "Several requirements have one ID. Only the first is checked.");
  }
}

void IntegrityReport::add_check(const char* name, std::size_t findings, std::size_t limit,
                                const char* description) {
  if (findings > 0) {
    summary_.rules.push_back(
        {name, Severity::error, {}, std::min(findings, limit), 0, findings <= limit});
    summary_.rules.back().classification = "integrity";
    summary_.rules.back().description = description;
  }
}

void IntegrityReport::read(std::size_t rule, std::size_t index, Finding& finding) const {
  if (summary_.rules[rule].name == ir::dangling_link_rule) {
    describe(corpus_, *distinct_links_[index], finding);
  } else {
    describe(corpus_, integrity_.duplicate_ids[index], finding);
  }
}

std::optional<RecordInfo> IntegrityReport::find(std::string_view record) const {
  return info_of(corpus_, corpus_.owner(corpus_.find_label(record)));
}

}  // namespace crosscheck::engine
