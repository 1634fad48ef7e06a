#include "engine/tracker/rule_runner.h"

#include <utility>

#include "engine/eval/values.h"
#include "scheduler/plan/planner.h"
#include "scheduler/run/executor.h"

namespace crosscheck::engine {

using scheduler::Plan;
using scheduler::Query;

RuleRunner::RuleRunner(const Setup& setup, storage::Corpus& corpus, scheduler::Stock stock)
    : setup_(setup),
      world_(std::make_unique<World>(*setup.program, corpus, *setup.thesaurus)),
      evaluators_(*world_),
      rules_(*setup.program, setup.settings.max_length),
      catalog_(*setup.program, corpus.requirements, evaluators_, setup.settings.thesaurus,
               std::move(stock)),
      plans_from_each_variable_(setup.program->rules.size()) {
  for (std::size_t rule = 0; setup.settings.naive && rule < setup.program->rules.size(); ++rule) {
    naive_queries_.push_back(scheduler::whole_queries(*setup.program, setup.program->rules[rule],
                                                      setup.settings.max_length));
  }
}

RuleRunner::~RuleRunner() = default;

std::span<const Query> RuleRunner::queries(std::size_t rule) const {
  return setup_.settings.naive ? naive_queries_[rule] : rules_.queries(rule);
}

RuleFindings RuleRunner::check_all(std::size_t rule) {
  Collector collector(evaluators_, catalog_.requirements(), setup_.settings.max_findings);
  for (const Query& query : queries(rule)) {
    collector.start(query);
    scheduler::execute(setup_.settings.naive
                           ? scheduler::naive_plan(query)
                           : scheduler::plan_query(setup_.program->pool, query,
                                                   rules_.edges(rule, query), catalog_),
                       catalog_, collector);
  }
  return collector.finish();
}

void RuleRunner::prepare(std::size_t rule, std::vector<double>& estimates) {
  std::vector<Plan>& plans = plans_from_each_variable_[rule];
  if (!plans.empty()) {
    return;
  }

  scheduler::RecordedStatistics statistics(catalog_, estimates);
  for (const Query& query : queries(rule)) {
    const std::vector<scheduler::EdgeUse> edges = rules_.edges(rule, query);
    for (std::uint32_t start = 0; start < query.arity(); ++start) {
      catalog_.provide(plans.emplace_back(
          setup_.settings.naive
              ? scheduler::naive_plan(query, start)
              : scheduler::plan_query(setup_.program->pool, query, edges, statistics, start)));
    }
  }
}

RuleFindings RuleRunner::check_holding(std::size_t rule, scheduler::Records dirty) {
  Collector collector(evaluators_, catalog_.requirements(), setup_.settings.max_findings);
  for (const Plan& plan : plans_from_each_variable_[rule]) {
    collector.start(*plan.query);
    scheduler::execute_from(dirty, plan, catalog_, collector);
  }
  return collector.finish();
}

}  // namespace crosscheck::engine
