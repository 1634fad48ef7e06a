#include "engine/tracker/tracker_report.h"

#include <algorithm>
#include <utility>

#include "engine/diff.h"
#include "engine/findings/describe.h"

namespace crosscheck::engine {

namespace {

std::optional<Status> status_of(const ir::Rule& rule, const TrackedRule& tracked) {
  if (!rule.operation) {
    return std::nullopt;
  }
  const bool computes = rule.operation->is_computation;
  if (tracked.is_disabled) {
    return computes ? Status::computation_disabled : Status::disabled;
  }
  if (!tracked.is_checked() || tracked.findings.errors() > 0) {
    return computes ? Status::not_executed : Status::not_checked;
  }
  const Status if_clean = computes ? Status::executed : Status::success;
  return tracked.findings.size() > 0 ? Status::fail : if_clean;
}

RuleSummary summarize(const ir::Program& program, const ir::Rule& rule,
                      const TrackedRule& tracked) {
  const ir::Span span = rule.place();
  return {.name = rule.name,
          .severity = rule.severity,
          .place = Place{program.sources[span.source].path, program.position_of(span).line},
          .findings = tracked.findings.size(),
          .errors = tracked.findings.errors(),
          .is_complete = tracked.is_complete,
          .evaluated = tracked.evaluated,
          .seconds = tracked.seconds,
          .blocked_by = tracked.blocked_by,
          .description = rule.description,
          .id = rule.id,
          .classification = rule.classification,
          .tags = rule.tags,
          .depends_on = rule.depends_on,
          .definition = std::string(program.text_of(rule.definition())),
          .status = status_of(rule, tracked),
          .runs_after = rule.runs_after,
          .successes = tracked.successes,
          .unchecked = tracked.unchecked};
}

}  // namespace

IntegrityReport::IntegrityReport(const storage::Corpus& corpus, const storage::Integrity& integrity,
                                 const Settings& settings)
    : corpus_(corpus), integrity_(integrity) {
  for (const storage::DanglingLink& link : integrity.dangling_links) {
    if (distinct_links_.empty() ||
        identity_of(corpus, *distinct_links_.back()) != identity_of(corpus, link)) {
      distinct_links_.push_back(&link);
    }
  }
  const std::size_t max_findings = settings.max_findings;
  for (const auto& [name, count] :
       {std::pair(ir::dangling_link_rule, settings.checks_links ? distinct_links_.size() : 0),
        std::pair(ir::duplicate_id_rule,
                  settings.checks_ids ? integrity.duplicate_ids.size() : 0)}) {
    if (count > 0) {
      summary_.rules.push_back(
          {name, Severity::error, {}, std::min(count, max_findings), 0, count <= max_findings});
      summary_.rules.back().classification = "integrity";
      summary_.rules.back().description =
          std::string_view(name) == ir::dangling_link_rule
              ? "A link names a record that does not exist."
              : "Several requirements have one ID. Only the first is checked.";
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
      integrity_(tracker.corpus(), tracker.integrity(), tracker.setup().settings),
      inspector_(tracker),
      summary_(std::move(summary)) {
  const ir::Program& program = *tracker.setup().program;
  summary_.requirements = tracker.corpus().requirements.existing;
  summary_.files = static_cast<std::size_t>(std::ranges::count_if(
      tracker.corpus().files, [](const storage::File& file) { return !file.path.empty(); }));
  summary_.max_length = tracker.setup().settings.max_length;

  summary_.rules = integrity_.summary().rules;
  for (std::size_t i = 0; i < program.rules.size(); ++i) {
    if (tracker.rules()[i].is_selected) {
      summary_.rules.push_back(summarize(program, program.rules[i], tracker.rules()[i]));
    }
  }
  std::ranges::sort(summary_.rules, {}, &RuleSummary::name);

  std::size_t built_ins = 0;
  for (const RuleSummary& rule : summary_.rules) {
    summary_.findings += rule.findings;
    summary_.evaluated += rule.evaluated;
    Source& source = sources_.emplace_back();
    if (rule.place) {
      const std::size_t index = *program.find_rule(rule.name);
      source.rule = &program.rules[index];
      source.store = &tracker.rules()[index].findings;
    } else {
      source.built_in = built_ins++;
    }
  }
}

void TrackerReport::read(std::size_t rule, std::size_t index, Finding& finding) const {
  read_identity(rule, index, finding);
  if (const ir::Rule* defined = sources_[rule].rule; defined != nullptr && finding.error.empty()) {
    finding.message = inspector_.message(*defined, finding.records, finding.detail);
  }
}

std::optional<std::pair<std::size_t, std::size_t>> TrackerReport::locate(
    const FindingKey& key) const {
  const auto summary = std::ranges::lower_bound(summary_.rules, key.rule, {}, &RuleSummary::name);
  if (summary == summary_.rules.end() || summary->name != key.rule) {
    return std::nullopt;
  }

  const auto rule = static_cast<std::size_t>(summary - summary_.rules.begin());
  const Finding wanted = key.finding();
  Finding finding;
  for (std::size_t low = 0, high = summary->findings; low < high;) {
    const std::size_t middle = low + (high - low) / 2;
    read_identity(rule, middle, finding);
    const std::strong_ordering order = compare(finding, wanted);
    if (std::is_eq(order)) {
      return std::pair(rule, middle);
    }
    (std::is_lt(order) ? low : high) = std::is_lt(order) ? middle + 1 : middle;
  }
  return std::nullopt;
}

std::optional<Step> TrackerReport::explain(std::string_view rule, const Finding& finding) const {
  const ir::Program& program = *tracker_.setup().program;
  const std::optional<std::size_t> index = program.find_rule(std::string(rule));
  return index ? inspector_.explain(program.rules[*index], finding.records) : std::nullopt;
}

void TrackerReport::for_each_link(const LinkVisitor& visit) const {
  const storage::Corpus& corpus = tracker_.corpus();
  if (!corpus.projection.keeps_records_as_written) {
    return;
  }
  storage::RowRange{1, static_cast<std::uint32_t>(corpus.rows.size())}.for_each(
      [&](storage::RowId row) {
        if (!corpus.is_owner(row)) {
          return;
        }
        corpus.for_each_reference(row, [&](std::size_t field, storage::Cell cell) {
          const storage::LabelId target = storage::tape::is_nested(cell)
                                              ? corpus.row(corpus.target(row, cell)).label
                                              : storage::tape::linked_label(cell);
          if (target != storage::LabelId::none) {
            visit(corpus.text(corpus.row(row).label), corpus.type_of(row).fields[field].name,
                  corpus.text(target));
          }
        });
      });
}

void TrackerReport::read_identity(std::size_t rule, std::size_t index, Finding& finding) const {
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
