#include "engine/findings/corpus_report.h"

#include <algorithm>
#include <map>
#include <utility>

namespace crosscheck::engine {
namespace {

RuleSummary summarize(const ir::Program& program, const ir::Rule& rule,
                      const CheckedRule& checked) {
  const ir::Span span = rule.signatures.front().function->span;
  const FindingList& list = checked.findings.list;

  RuleSummary summary{rule.name, rule.severity,
                      Place{program.sources[span.source].path, program.position_of(span).line}};
  summary.findings = list.size();
  for (std::size_t i = 0; i < list.size(); ++i) {
    summary.errors += list.fault(i) ? 1 : 0;
  }
  summary.is_complete = checked.findings.is_complete;
  summary.evaluated = checked.evaluated;
  summary.seconds = checked.seconds;
  return summary;
}

}  // namespace

CorpusReport::CorpusReport(const ir::Program& program, const storage::LoadedCorpus& loaded,
                           const std::vector<CheckedRule>& checked, std::size_t max_findings,
                           Summary summary)
    : program_(program), loaded_(loaded), corpus_(*loaded.corpus), summary_(std::move(summary)) {
  std::map<std::string, std::pair<RuleSummary, const FindingList*>> by_name;
  for (std::size_t i = 0; i < checked.size(); ++i) {
    by_name[program.rules[i].name] = {summarize(program, program.rules[i], checked[i]),
                                      &checked[i].findings.list};
  }
  for (const auto& [name, count] :
       {std::pair(ir::dangling_link_rule, loaded.dangling_links.size()),
        std::pair(ir::duplicate_id_rule, loaded.duplicate_ids.size())}) {
    if (count > 0) {
      by_name[name].first = {name, Severity::error,      {}, std::min(count, max_findings),
                             0,    count <= max_findings};
    }
  }

  for (auto& [name, entry] : by_name) {
    summary_.findings += entry.first.findings;
    summary_.evaluated += entry.first.evaluated;
    summary_.rules.push_back(std::move(entry.first));
    lists_.push_back(entry.second);
  }
}

void CorpusReport::read(std::size_t rule, std::size_t index, Finding& finding) const {
  finding.records.clear();
  finding.detail.clear();
  finding.error.clear();
  finding.places.clear();

  if (const FindingList* list = lists_.at(rule)) {
    list->for_each_record(index, [&](RecordId record) {
      finding.records.push_back(label_of(corpus_.row_of(record)));
    });
    if (const ir::Fault fault = list->fault(index)) {
      finding.error = program_.describe(fault);
    }
  } else if (summary_.rules[rule].name == ir::dangling_link_rule) {
    finding.records.push_back(label_of(loaded_.dangling_links[index].row));
    finding.detail = loaded_.dangling_links[index].detail;
  } else {
    const std::vector<storage::RowId>& rows = loaded_.duplicate_ids[index].rows;
    finding.records.push_back(label_of(rows.front()));
    for (const storage::RowId row : rows) {
      finding.places.push_back(place_of(row));
    }
  }
}

std::optional<RecordInfo> CorpusReport::find(std::string_view record) const {
  const std::optional<storage::ValueId> label =
      corpus_.labels.find(record, storage::hash_bytes(record));
  const storage::RowId row =
      label ? corpus_.owner(static_cast<storage::LabelId>(*label)) : storage::RowId::none;
  if (row == storage::RowId::none) {
    return std::nullopt;
  }
  return RecordInfo{place_of(row), corpus_.sentence(row)};
}

Place CorpusReport::place_of(storage::RowId row) const {
  return {corpus_.files[corpus_.row(row).file], corpus_.row(row).line};
}

}  // namespace crosscheck::engine
