#include "engine/results/report/full_report.h"

#include <algorithm>
#include <utility>

#include "engine/results/report/describe.h"

namespace crosscheck::engine {

namespace {

std::optional<Status> status_of(const ir::Rule& rule, const RuleResult& own) {
  if (!rule.operation) {
    return std::nullopt;
  }
  const bool computes = rule.operation->is_computation;
  if (own.is_disabled) {
    return computes ? Status::computation_disabled : Status::disabled;
  }
  if (!own.is_checked() || own.findings.errors() > 0) {
    return computes ? Status::not_executed : Status::not_checked;
  }
  const Status if_clean = computes ? Status::executed : Status::success;
  return own.findings.size() > 0 ? Status::fail : if_clean;
}

RuleSummary summarize(const ir::Program& program, const ir::Rule& rule, const RuleResult& own) {
  const ir::Span span = rule.place();
  return {.name = rule.name,
          .severity = rule.severity,
          .place = Place{program.sources[span.source].path, program.position_of(span).line},
          .findings = own.findings.size(),
          .errors = own.findings.errors(),
          .is_complete = own.is_complete,
          .evaluated = own.evaluated,
          .seconds = own.seconds,
          .blocked_by = own.blocked_by,
          .description = rule.description,
          .id = rule.id,
          .classification = rule.classification,
          .tags = rule.tags,
          .depends_on = rule.depends_on,
          .definition = std::string(program.text_of(rule.definition())),
          .status = status_of(rule, own),
          .runs_after = rule.runs_after,
          .successes = own.successes,
          .unchecked = own.unchecked};
}

}  // namespace

FullReport::FullReport(const CheckResult& result, Summary work)
    : result_(result), integrity_(result), inspector_(result), summary_(std::move(work)) {
  const ir::Program& program = result.program();
  summary_.records_parsed = result.rows_parsed;
  summary_.requirements = result.corpus->requirements.existing;
  summary_.files = static_cast<std::size_t>(std::ranges::count_if(
      result.corpus->files, [](const storage::File& file) { return !file.path.empty(); }));
  summary_.max_length = result.setup.settings.max_length;

  summary_.rules = integrity_.summary().rules;
  for (std::size_t i = 0; i < program.rules.size(); ++i) {
    if (result.rules[i].is_selected) {
      summary_.rules.push_back(summarize(program, program.rules[i], result.rules[i]));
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
      source.store = &result.rules[index].findings;
    } else {
      source.built_in = built_ins++;
    }
  }
}

void FullReport::read(std::size_t rule, std::size_t index, Finding& finding) const {
  read_identity(rule, index, finding);
  if (const ir::Rule* defined = sources_[rule].rule; defined != nullptr && finding.error.empty()) {
    finding.message = inspector_.message(*defined, finding.records, finding.detail);
  }
}

std::optional<Step> FullReport::explain(std::string_view rule, const Finding& finding) const {
  const ir::Program& program = result_.program();
  const std::optional<std::size_t> index = program.find_rule(std::string(rule));
  return index ? inspector_.explain(program.rules[*index], finding.records) : std::nullopt;
}

void FullReport::for_each_link(const LinkVisitor& visit) const {
  const storage::Corpus& corpus = *result_.corpus;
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

void FullReport::read_identity(std::size_t rule, std::size_t index, Finding& finding) const {
  Source& source = sources_.at(rule);
  if (source.store == nullptr) {
    integrity_.read(source.built_in, index, finding);
    return;
  }

  const FindingList* list = source.store->as_list();
  if (list == nullptr) {
    std::call_once(source.is_listed,
                   [&] { source.list = source.store->to_list(result_.corpus->requirements); });
    list = &source.list;
  }
  describe(*result_.corpus, result_.program(), *list, index, finding);
}

}  // namespace crosscheck::engine
