#include "engine/tracker/tracker_report.h"

#include <algorithm>
#include <utility>

#include "engine/findings/describe.h"

namespace crosscheck::engine {

IntegrityReport::IntegrityReport(const storage::Corpus& corpus, const storage::Integrity& integrity,
                                 std::size_t max_findings)
    : corpus_(corpus), integrity_(integrity) {
  for (const storage::DanglingLink& link : integrity.dangling_links) {
    if (distinct_links_.empty() ||
        identity_of(corpus, *distinct_links_.back()) != identity_of(corpus, link)) {
      distinct_links_.push_back(&link);
    }
  }
  for (const auto& [name, count] :
       {std::pair(ir::dangling_link_rule, distinct_links_.size()),
        std::pair(ir::duplicate_id_rule, integrity.duplicate_ids.size())}) {
    if (count > 0) {
      summary_.rules.push_back(
          {name, Severity::error, {}, std::min(count, max_findings), 0, count <= max_findings});
    }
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

TrackerReport::TrackerReport(const Tracker& tracker, Summary summary)
    : tracker_(tracker),
      integrity_(tracker.corpus(), tracker.integrity(), tracker.setup().settings.max_findings),
      summary_(std::move(summary)) {
  const ir::Program& program = *tracker.setup().program;
  summary_.requirements = tracker.corpus().requirements.existing;
  summary_.files = static_cast<std::size_t>(std::ranges::count_if(
      tracker.corpus().files, [](const storage::File& file) { return !file.path.empty(); }));
  summary_.max_length = tracker.setup().settings.max_length;

  summary_.rules = integrity_.summary().rules;
  for (std::size_t i = 0; i < program.rules.size(); ++i) {
    const ir::Rule& rule = program.rules[i];
    const TrackedRule& tracked = tracker.rules()[i];
    const ir::Span span = rule.signatures.front().function->span;
    summary_.rules.push_back(
        {rule.name, rule.severity,
         Place{program.sources[span.source].path, program.position_of(span).line},
         tracked.findings.size(), tracked.findings.errors(), tracked.is_complete, tracked.evaluated,
         tracked.seconds});
  }
  std::ranges::sort(summary_.rules, {}, &RuleSummary::name);

  std::size_t built_ins = 0;
  for (const RuleSummary& rule : summary_.rules) {
    summary_.findings += rule.findings;
    summary_.evaluated += rule.evaluated;
    Source& source = sources_.emplace_back();
    if (rule.place) {
      source.store = &tracker.rules()[sources_.size() - 1 - built_ins].findings;
    } else {
      source.built_in = built_ins++;
    }
  }
}

void TrackerReport::read(std::size_t rule, std::size_t index, Finding& finding) const {
  Source& source = sources_.at(rule);
  if (source.store == nullptr) {
    integrity_.read(source.built_in, index, finding);
    return;
  }

  const FindingList* list = source.store->as_list();
  if (list == nullptr) {
    std::call_once(source.is_listed,
                   [&] { source.list = source.store->to_list(tracker_.corpus().requirements); });
    list = &source.list;
  }
  describe(tracker_.corpus(), *tracker_.setup().program, *list, index, finding);
}

}  // namespace crosscheck::engine
