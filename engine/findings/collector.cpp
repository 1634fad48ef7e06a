#include "engine/findings/collector.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "ir/limits.h"

namespace crosscheck::engine {

void Collector::accept(const scheduler::Tuples& tuples) {
  std::vector<ThreadEvaluators::Verdict> verdicts;
  const bool is_judged = tuples.doubtful || query_->signature->details != nullptr;
  if (is_judged) {
    verdicts = evaluators_.judge(*query_, tuples);
  }

  const std::scoped_lock lock(mutex_);
  for (const auto& [lane, fault, detail] : verdicts) {
    add(tuples, lane, fault, detail);
  }
  for (scheduler::Lane lane = 0; !is_judged && lane < tuples.size; ++lane) {
    add(tuples, lane, {}, {});
  }

  // Cutting takes a pass over the findings, so it waits until there is a good share to cut.
  FindingList& list = findings_.list;
  if (list.size() > limit_ && list.size() - limit_ > limit_ / 2) {
    list.keep_first(limit_, order_);
    findings_.is_complete = false;

    std::vector<RecordId> last;
    list.for_each_record(limit_ - 1, [&](RecordId record) { last.push_back(record); });
    cut_off_after(std::move(last));
  }
}

void Collector::add(const scheduler::Tuples& tuples, scheduler::Lane lane, ir::Fault fault,
                    std::string_view detail) {
  std::array<RecordId, ir::max_variables> records;  // set as far as it is read
  const std::size_t arity = query_->arity();
  for (std::size_t variable = 0; variable < arity; ++variable) {
    records[variable] = tuples.column(variable)[lane];
  }
  findings_.list.add({records.data(), arity}, fault, detail);
}

RuleFindings Collector::finish() {
  if (findings_.list.size() > limit_) {
    findings_.list.keep_first(limit_, order_);
    findings_.is_complete = false;
  }
  findings_.list.sort(order_);
  findings_.evaluated = evaluated();
  return std::move(findings_);
}

}  // namespace crosscheck::engine
