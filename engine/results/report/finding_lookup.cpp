#include "engine/results/report/finding_lookup.h"

#include <algorithm>

#include "engine/diff.h"
#include "ir/base/search.h"

namespace crosscheck::engine {

FindingLookup::FindingLookup(const CheckResult& result, const std::string& rule)
    : corpus_(*result.corpus) {
  if (const std::optional<std::size_t> index = result.program().find_rule(rule)) {
    const RuleResult& own = result.rules[*index];
    definition_ = &result.program().rules[*index];
    store_ = &own.findings;
    is_checked_ = own.is_checked();
    is_complete_ = own.is_complete;
    size_ = own.findings.size();
  } else if (ir::is_built_in(rule)) {
    const Settings& settings = result.setup.settings;
    is_checked_ = rule == ir::dangling_link_rule ? settings.checks_links : settings.checks_ids;
    const std::vector<RuleSummary>& checks = integrity_.emplace(result).summary().rules;
    if (const auto own = std::ranges::find(checks, rule, &RuleSummary::name); own != checks.end()) {
      in_integrity_ = own - checks.begin();
      is_complete_ = own->is_complete;
      size_ = own->findings;
    }
  }
}

bool FindingLookup::find(Finding& finding) const {
  if (size_ == 0) {
    return false;
  }
  if (!integrity_) {
    return is_stored(finding);
  }

  Finding found;
  const auto compare_at = [&](std::size_t index) {
    integrity_->read(in_integrity_, index, found);
    return compare(found, finding);
  };
  if (!ir::search_positions(0, size_, compare_at)) {
    return false;
  }
  finding.places = std::move(found.places);
  return true;
}

bool FindingLookup::is_stored(const Finding& finding) const {
  std::vector<RecordId> records;
  for (const std::string_view text : finding.records) {
    const storage::LabelId label = corpus_.find_label(text);
    const std::optional<RecordId> record = label == storage::LabelId::none
                                               ? std::nullopt
                                               : corpus_.requirements.find(label, corpus_.labels);
    if (!record) {
      return false;
    }
    records.push_back(*record);
  }

  FindingList wanted;
  wanted.add(records, {}, finding.detail, static_cast<std::uint32_t>(finding.error_type));
  return store_->contains(wanted, corpus_.requirements);
}

}  // namespace crosscheck::engine
