#include "engine/results/waivers/reviewer.h"

#include <algorithm>
#include <utility>

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>

#include "engine/diff.h"
#include "engine/results/report/describe.h"
#include "ir/base/cancellation.h"
#include "ir/base/wording.h"
#include "storage/values/first_failure.h"

namespace crosscheck::engine {
namespace {

void add_all(WaiverRange range, std::vector<WaiverId>& waivers) {
  for (WaiverId waiver = range.begin; waiver < range.end; ++waiver) {
    waivers.push_back(waiver);
  }
}

/// A repeated ID stays one finding when it is repeated more often, but its waiver then lapses.
void add_affected_by_integrity(const WaiverTable& table, std::size_t rule,
                               const CheckResult& before, const CheckResult& after,
                               std::vector<WaiverId>& waivers) {
  if (*before.integrity == *after.integrity) {
    return;
  }
  merge(IntegrityReport(before), IntegrityReport(after),
        [&](const RuleSummary& check, const Finding& finding, Having having) {
          if (check.name == table.rules()[rule].name &&
              (having != Having::both || !finding.places.empty())) {
            add_all(table.find(rule, finding), waivers);
          }
        });
}

void add_affected_by_rule(const WaiverTable& table, std::size_t rule, const CheckResult& result,
                          const RuleChange& change, std::vector<WaiverId>& waivers) {
  const storage::Corpus& corpus = *result.corpus;
  const WaiverRange own = table.rules()[rule].waivers;
  for (const RecordId record : change.dirty) {
    const std::span<const WaiverId> naming =
        table.naming(corpus.text(corpus.requirements.label(record)));
    for (auto each = std::ranges::lower_bound(naming, own.begin);
         each != naming.end() && *each < own.end; ++each) {
      waivers.push_back(*each);
    }
  }

  // Only then can a finding come or go that holds no dirty record.
  if (change.was_checked_in_full) {
    Finding finding;
    for (const FindingList* list : {&change.findings.removed, &change.findings.added}) {
      for (std::size_t i = 0; i < list->size(); ++i) {
        describe(corpus, result.program(), *list, i, finding);
        add_all(table.find(rule, finding), waivers);
      }
    }
  }
}

/// Judges single waivers of one rule. Any threads may use it.
class Judge {
 public:
  Judge(const WaiverTable& table, const FindingLookup& findings, const CheckResult& result)
      : table_(table), findings_(findings), inspector_(result) {}

  /// Of the waivers for one finding, the first that holds is applied.
  Verdict operator()(WaiverId waiver, Finding& scratch) const {
    table_.read_identity(waiver, scratch);
    if (!findings_.find(scratch)) {
      return Verdict::no_finding;
    }

    std::optional<std::string> content;
    const WaiverRange rivals = table_.same_finding(waiver);
    for (WaiverId each = rivals.begin; each < rivals.end; ++each) {
      if (!content && !table_.content(each).empty()) {
        content = content_of(inspector_, findings_.definition(), scratch);
      }
      if (table_.content(each).empty() || table_.content(each) == content) {
        return each == waiver ? Verdict::applied : Verdict::covered;
      }
    }
    return Verdict::lapsed;
  }

 private:
  const WaiverTable& table_;
  const FindingLookup& findings_;
  Inspector inspector_;
};

std::vector<Verdict> judge_each(std::span<const WaiverId> waivers, const Judge& judge,
                                const std::stop_token& stop) {
  constexpr std::size_t grain = 256;
  std::vector<Verdict> verdicts(waivers.size());
  storage::FirstFailure failure;
  tbb::parallel_for(tbb::blocked_range<std::size_t>(0, waivers.size(), grain),
                    [&](const auto& part) {
                      failure.attempt([&] {
                        Finding scratch;
                        for (std::size_t i = part.begin(); i < part.end(); ++i) {
                          ir::throw_if_cancelled(stop);
                          verdicts[i] = judge(waivers[i], scratch);
                        }
                      });
                    });
  failure.rethrow();
  return verdicts;
}

}  // namespace

std::string content_of(const Inspector& inspector, const ir::Rule* rule, const Finding& finding) {
  if (rule != nullptr) {
    return inspector.digest(*rule, finding.records);
  }
  return finding.places.empty() ? "" : ir::counted(finding.places.size(), "record");
}

Reviewer::Reviewer(std::shared_ptr<const WaiverTable> table, const Review* earlier,
                   std::stop_token stop)
    : review_{std::move(table)}, earlier_(earlier), stop_(std::move(stop)) {
  review_.verdicts.resize(review_.table->rules().size());
}

bool Reviewer::has_open_findings(const CheckResult& so_far, const Changes* changes,
                                 const std::string& rule) {
  const FindingLookup findings(so_far, rule);
  if (findings.size() == 0) {
    return false;
  }
  const std::optional<std::size_t> index = review_.table->find_rule(rule);
  return !index || !findings.is_complete() ||
         judge_rule(*index, findings, so_far, changes).count(Verdict::applied) < findings.size();
}

Review Reviewer::finish(const CheckResult& result, const Changes* changes) {
  for (std::size_t rule = 0; rule < review_.verdicts.size(); ++rule) {
    judge_rule(rule, FindingLookup(result, review_.table->rules()[rule].name), result, changes);
  }
  return review_;
}

const RuleVerdicts& Reviewer::judge_rule(std::size_t rule, const FindingLookup& findings,
                                         const CheckResult& result, const Changes* changes) {
  std::shared_ptr<const RuleVerdicts>& own = review_.verdicts[rule];
  if (own) {
    return *own;
  }
  const WaiverRange all = review_.table->rules()[rule].waivers;
  if (!findings.is_checked()) {
    own = std::make_shared<RuleVerdicts>(all);
    return *own;
  }

  std::optional<std::vector<WaiverId>> waivers = affected(rule, result, changes);
  const auto before = waivers ? earlier_->verdicts[rule] : std::make_shared<RuleVerdicts>(all);
  if (!waivers) {
    add_all(all, waivers.emplace());
  }
  const std::vector<Verdict> verdicts =
      judge_each(*waivers, Judge(*review_.table, findings, result), stop_);

  if (std::ranges::equal(verdicts, *waivers, {}, {},
                         [&](WaiverId waiver) { return (*before)[waiver]; })) {
    own = before;
  } else {
    RuleVerdicts after = *before;
    for (std::size_t i = 0; i < verdicts.size(); ++i) {
      after.set((*waivers)[i], verdicts[i]);
    }
    own = std::make_shared<RuleVerdicts>(std::move(after));
  }
  return *own;
}

std::optional<std::vector<WaiverId>> Reviewer::affected(std::size_t rule, const CheckResult& result,
                                                        const Changes* changes) const {
  if (earlier_ == nullptr || changes == nullptr || earlier_->table != review_.table ||
      earlier_->verdicts[rule]->count(Verdict::not_judged) > 0) {
    return std::nullopt;
  }
  const CheckResult& before = *changes->before;
  const std::string& name = review_.table->rules()[rule].name;
  const std::optional<std::size_t> index = result.program().find_rule(name);

  std::vector<WaiverId> waivers;
  if (index && changes->rules[*index].is_same_rule) {
    add_affected_by_rule(*review_.table, rule, result, changes->rules[*index], waivers);
  } else if (before.setup.program != result.setup.program ||
             before.setup.settings != result.setup.settings) {
    return std::nullopt;
  } else if (ir::is_built_in(name)) {
    add_affected_by_integrity(*review_.table, rule, before, result, waivers);
  }
  std::ranges::sort(waivers);
  waivers.erase(std::ranges::unique(waivers).begin(), waivers.end());
  return waivers;
}

}  // namespace crosscheck::engine
