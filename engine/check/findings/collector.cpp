#include "engine/check/findings/collector.h"

#include <algorithm>
#include <array>
#include <utility>
#include <vector>

#include "engine/eval/work_budget.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {

RuleFindings RuleFindings::given_up(const ir::Rule& rule) {
  RuleFindings found;
  found.list.add({}, {ir::FaultKind::too_many_steps, rule.signatures.front().function->body->site});
  found.is_complete = false;
  found.has_given_up = true;
  return found;
}

void RuleFindings::keep_first(std::size_t limit, const storage::Requirements& order) {
  if (list.runaways() >= max_runaways) {
    list.keep_through_runaway(max_runaways, order);
    is_complete = false;
  }
  if (list.size() > limit) {
    list.keep_first(limit, order);
    is_complete = false;
  }
}

void Collector::accept(const scheduler::Tuples& tuples) {
  if (!tuples.needs_recheck && query_->signature->details == nullptr) {
    const std::scoped_lock lock(mutex_);
    for (scheduler::Lane lane = 0; lane < tuples.size; ++lane) {
      add(tuples, lane, {}, {});
    }
    cut_if_due(false);
  } else if (!has_given_up_) {
    judge(tuples);
  }
}

void Collector::judge(const scheduler::Tuples& tuples) try {
  const std::vector<ThreadEvaluators::Verdict> verdicts = evaluators_.judge(*query_, tuples);
  const std::scoped_lock lock(mutex_);
  const std::size_t runaways = findings_.list.runaways();
  for (const auto& [lane, fault, detail] : verdicts) {
    add(tuples, lane, fault, detail);
  }
  cut_if_due(findings_.list.runaways() > runaways && findings_.list.runaways() >= max_runaways);
} catch (const OverBudget& overdraft) {
  if (!overdraft.is_of_one_tuple) {
    judge_in_order(tuples);
    return;
  }
  const std::scoped_lock lock(mutex_);
  has_given_up_ = true;
  cut_off_after({});
}

/// Judges small batches in the order of the report, so that the rule can stop after its first
/// runaways.
void Collector::judge_in_order(const scheduler::Tuples& tuples) {
  const auto rank = [this](RecordId record) { return order_.rank(record); };
  const auto precedes = [&](const std::vector<RecordId>& a, const std::vector<RecordId>& b) {
    return std::ranges::lexicographical_compare(a, b, {}, rank, rank);
  };
  std::vector<std::vector<RecordId>> sorted(tuples.size);
  for (std::size_t lane = 0; lane < tuples.size; ++lane) {
    for (std::size_t variable = 0; variable < query_->arity(); ++variable) {
      sorted[lane].push_back(tuples.column(variable)[lane]);
    }
  }
  std::ranges::sort(sorted, precedes);

  scheduler::Tuples few(tuples.bound());
  for (std::size_t first = 0; first < sorted.size(); first += small_batch) {
    if (const scheduler::Cutoff last = cutoff(); last && precedes(*last, sorted[first])) {
      return;
    }
    few.size = std::min(small_batch, sorted.size() - first);
    for (std::size_t lane = 0; lane < few.size; ++lane) {
      for (std::size_t variable = 0; variable < query_->arity(); ++variable) {
        few.column(variable)[lane] = sorted[first + lane][variable];
      }
    }
    judge(few);
  }
}

/// Cutting takes a pass over the findings, so it waits until there is a good share to cut.
void Collector::cut_if_due(bool has_new_runaways) {
  const FindingList& list = findings_.list;
  if (!has_given_up_ && (has_new_runaways || list.size() - list.size() / 3 > limit_)) {
    findings_.keep_first(limit_, order_);
    std::vector<RecordId> last;
    list.for_each_record(list.size() - 1, [&](RecordId record) { last.push_back(record); });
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
