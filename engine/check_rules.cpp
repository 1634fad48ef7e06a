#include "engine/check_rules.h"

#include <mutex>

#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "engine/eval/thread_evaluators.h"
#include "engine/eval/values.h"
#include "engine/stopwatch.h"
#include "scheduler/plan/planner.h"
#include "scheduler/plan/rule_set.h"
#include "scheduler/run/executor.h"

namespace crosscheck::engine {
namespace {

class RuleChecker {
 public:
  RuleChecker(const ir::Program& program, const World& world, const Options& options)
      : program_(program),
        options_(options),
        rules_(program, options.max_length),
        evaluators_(world),
        catalog_(program.pool, world.corpus.requirements_of_type, evaluators_) {}

  std::vector<CheckedRule> run() {
    std::vector<CheckedRule> results(program_.rules.size());
    report_progress(0);
    tbb::parallel_for(std::size_t{0}, results.size(), [&](std::size_t rule) {
      results[rule] = tbb::this_task_arena::isolate([&] { return check(rule); });
      report_progress(1);
    });

    for (std::size_t rule = 0; rule < results.size(); ++rule) {
      results[rule].evaluated += catalog_.evaluated_for_edges(program_.rules[rule]);
    }
    return results;
  }

 private:
  CheckedRule check(std::size_t rule) {
    Stopwatch stopwatch;
    Collector collector(evaluators_, options_.max_findings);
    const auto execute = [&](const scheduler::Plan& plan) {
      collector.start(*plan.query);
      scheduler::execute(plan, catalog_, collector);
    };

    if (options_.naive) {
      for (const scheduler::Query& query :
           scheduler::whole_queries(program_, program_.rules[rule], options_.max_length)) {
        execute(scheduler::naive_plan(query));
      }
    } else {
      for (const scheduler::Query& query : rules_.queries(rule)) {
        execute(scheduler::plan_query(program_.pool, query, rules_.edges(rule, query), catalog_));
      }
    }
    return {collector.finish(), collector.evaluated(), stopwatch.lap()};
  }

  void report_progress(std::size_t finished) {
    if (options_.on_progress) {
      const std::scoped_lock lock(progress_mutex_);
      rules_done_ += finished;
      options_.on_progress({Progress::Phase::checking, rules_done_, program_.rules.size()});
    }
  }

  const ir::Program& program_;
  const Options& options_;
  scheduler::RuleSet rules_;
  ThreadEvaluators evaluators_;
  scheduler::Catalog catalog_;

  std::mutex progress_mutex_;
  std::size_t rules_done_ = 0;
};

}  // namespace

std::vector<CheckedRule> check_rules(const ir::Program& program, storage::Corpus& corpus,
                                     const storage::Thesaurus& thesaurus, const Options& options) {
  const World world(program, corpus, thesaurus);
  return RuleChecker(program, world, options).run();
}

}  // namespace crosscheck::engine
