#include "engine/tracker/stages.h"

#include <cassert>
#include <map>
#include <utility>

#include <fmt/core.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include "engine/check/machines/operations.h"
#include "engine/check/stopwatch.h"
#include "ir/base/cancellation.h"
#include "storage/values/first_failure.h"

namespace crosscheck::engine {
namespace {

void decide_whether_to_check(std::size_t rule, const StageSteps& steps, CheckResult& result) {
  RuleResult& own = result.rules[rule];
  own.is_selected = result.setup.is_selected[rule];
  own.is_disabled = false;
  own.blocked_by.clear();
  if (!own.is_selected) {
    return;
  }

  for (const std::string& name : result.program().rules[rule].depends_on) {
    const std::optional<std::size_t> needed = result.program().find_rule(name);
    assert(!needed || result.program().rules[*needed].stage < result.program().rules[rule].stage);
    if ((needed && !result.rules[*needed].is_checked()) || steps.blocks(name)) {
      own.blocked_by.push_back(name);
    }
  }
}

[[noreturn]] void refuse_index(const ir::Program& program, const ir::Rule& rule,
                               const char* cause) {
  const ir::Span span = rule.place();
  const ir::Source& source = program.sources[span.source];
  throw InputError(ir::error_at({source.path, source.text}, span.begin, span.end - span.begin,
                                fmt::format("'{}' cannot be checked: {}", rule.name, cause),
                                "narrow the rule, or check it in shards"));
}

}  // namespace

void for_each_rule(std::span<const std::size_t> rules, CheckResult& result,
                   const std::function<void(std::size_t rule)>& work) {
  const auto timed = [&](std::size_t rule) {
    Stopwatch stopwatch;
    try {
      tbb::this_task_arena::isolate([&] { work(rule); });
    } catch (const scheduler::IndexTooLarge& limit) {
      refuse_index(result.program(), result.program().rules[rule], limit.what());
    }
    result.rules[rule].seconds += stopwatch.lap();
  };

  storage::FirstFailure failure;
  tbb::parallel_for(std::size_t{0}, rules.size(),
                    [&](std::size_t i) { failure.attempt([&] { timed(rules[i]); }); });
  failure.rethrow();
}

void check_in_stages(const StageSteps& steps, TrackedState& state, CheckResult& result,
                     Observer& observer) {
  assert(state.graph && state.runner && result.rules.size() == result.program().rules.size());
  result.evaluators = {state.runner, &state.runner->evaluators()};
  const GlobalMemo earlier = std::move(state.globals);
  Globals globals({result.setup, *state.graph, state.versions, *state.corpus, *state.runner},
                  earlier);

  observer.start_checking(result.rules.size());
  for (const std::vector<std::size_t>& stage : state.graph->stages()) {
    for (const std::size_t rule : stage) {
      decide_whether_to_check(rule, steps, result);
    }

    std::map<std::size_t, RuleFindings> of_operations;
    if (steps.runs_operations) {
      of_operations = run_operations(stage, globals, result);
    }
    for_each_rule(stage, result, [&](std::size_t rule) {
      ir::throw_if_cancelled(observer.stop());
      if (const auto found = of_operations.find(rule); found != of_operations.end()) {
        steps.set(rule, std::move(found->second));
      } else if (result.rules[rule].is_checked() && !result.program().rules[rule].operation) {
        steps.check(rule);
      } else {
        steps.set(rule, {});
      }
      observer.rule_done();
    });
    steps.end_stage();
  }

  for (std::size_t rule = 0; rule < result.rules.size(); ++rule) {
    result.rules[rule].evaluated +=
        state.runner->catalog().take_evaluated_for_edges(result.program().rules[rule]);
  }
  state.globals = globals.memo();
}

void set_findings(RuleResult& rule, RuleFindings found) {
  rule.findings = FindingStore(std::move(found.list));
  rule.is_complete = found.is_complete;
  rule.evaluated += found.evaluated;
}

RuleRunner& provide_runner(TrackedState& state, const Setup& setup, Observer& observer) {
  if (!state.runner) {
    state.runner = std::make_shared<RuleRunner>(setup, *state.corpus, state.cache);
    state.cache = {};
  }
  state.runner->report_to(observer);
  return *state.runner;
}

}  // namespace crosscheck::engine
