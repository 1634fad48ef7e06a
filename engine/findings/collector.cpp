#include "engine/findings/collector.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "ir/limits.h"

namespace crosscheck::engine {

RuleFindings RuleFindings::given_up(const ir::Rule& rule) {
  RuleFindings found;
  found.list.add({}, {ir::FaultKind::too_many_steps, rule.signatures.front().function->body->site});
  found.is_complete = false;
  return found;
}

bool RuleFindings::keep_first(std::size_t limit, const storage::Requirements& order) {
  if (list.size() <= limit) {
    return false;
  }
  list.keep_first(limit, order);
  is_complete = false;
  return true;
}

void Collector::accept(const scheduler::Tuples& tuples) {
  std::optional<std::vector<ThreadEvaluators::Verdict>> verdicts(std::in_place);
  const bool is_judged = tuples.doubtful || query_->signature->details != nullptr;
  if (is_judged && !has_given_up_) {
    verdicts = evaluators_.judge(*query_, tuples);
  }

  const std::scoped_lock lock(mutex_);
  if (!verdicts || has_given_up_) {
    has_given_up_ = true;
    cut_off_after({});
    return;
  }
  for (const auto& [lane, fault, detail] : *verdicts) {
    add(tuples, lane, fault, detail);
  }
  for (scheduler::Lane lane = 0; !is_judged && lane < tuples.size; ++lane) {
    add(tuples, lane, {}, {});
  }

  // Cutting takes a pass over the findings, so it waits until there is a good share to cut.
  const FindingList& list = findings_.list;
  if (list.size() - list.size() / 3 > limit_ && findings_.keep_first(limit_, order_)) {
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
  findings_.keep_first(limit_, order_);
  findings_.list.sort(order_);
  findings_.evaluated = evaluated();
  return std::move(findings_);
}

}  // namespace crosscheck::engine
