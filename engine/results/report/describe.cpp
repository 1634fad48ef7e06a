#include "engine/results/report/describe.h"

namespace crosscheck::engine {
namespace {

void clear(Finding& finding) {
  finding.records.clear();
  finding.detail.clear();
  finding.error.clear();
  finding.places.clear();
  finding.edits.clear();
  finding.message.clear();
  finding.reason.clear();
  finding.error_type = 0;
}

Place place_of(const storage::Corpus& corpus, storage::RowId row) {
  if (corpus.row(row).is_removed != 0) {
    return {};
  }
  const auto [start, end] = corpus.row(row).region;
  return {corpus.path_of(row), start.line, corpus.section_of(row),
          start.column,        end.line,   end.column};
}

}  // namespace

void describe(const storage::Corpus& corpus, const ir::Program& program, const FindingList& list,
              std::size_t index, Finding& finding) {
  // Findings are mostly read in order, and the labels of their later records lie all over memory.
  constexpr std::size_t distance = 8;
  if (index + 2 * distance < list.size()) {
    list.for_each_record(index + 2 * distance, [&](RecordId record) {
      __builtin_prefetch(&corpus.requirements.labels[static_cast<std::size_t>(record)]);
    });
    list.for_each_record(index + distance, [&](RecordId record) {
      corpus.labels.prefetch(static_cast<storage::ValueId>(corpus.requirements.label(record)));
    });
  }

  clear(finding);
  list.for_each_record(index, [&](RecordId record) {
    finding.records.push_back(corpus.text(corpus.requirements.label(record)));
  });
  finding.detail = list.detail(index);
  finding.error_type = list.error_type(index);
  if (const ir::Fault fault = list.fault(index)) {
    finding.error = program.describe(fault);
  }
}

void describe(const storage::Corpus& corpus, const storage::DanglingLink& link, Finding& finding) {
  clear(finding);
  finding.records.push_back(corpus.text(corpus.row(link.row).label));
  finding.detail = link.detail;
}

void describe(const storage::Corpus& corpus, const storage::DuplicateId& duplicate,
              Finding& finding) {
  clear(finding);
  finding.records.push_back(corpus.text(corpus.row(duplicate.rows.front()).label));
  for (const storage::RowId row : duplicate.rows) {
    if (corpus.row(row).is_removed == 0) {
      finding.places.push_back(place_of(corpus, row));
    }
  }
}

std::optional<RecordInfo> info_of(const storage::Corpus& corpus, storage::RowId row) {
  if (row == storage::RowId::none) {
    return std::nullopt;
  }
  return RecordInfo{place_of(corpus, row), corpus.sentence(row)};
}

}  // namespace crosscheck::engine
