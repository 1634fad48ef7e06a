#include "engine/check/rule_runner.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>

#include "engine/eval/values/values.h"
#include "scheduler/plan/planner.h"
#include "scheduler/run/executor.h"

namespace crosscheck::engine {

using scheduler::Plan;
using scheduler::Query;

namespace {

/// The searches that rules use. Only their indexes are kept up to date, since only what rules read
/// makes records dirty.
std::set<std::size_t> searches_of_rules(const ir::Program& program) {
  std::vector<const ir::Expr*> pending;
  for (const ir::Rule& rule : program.rules) {
    for (const ir::RuleSignature& signature : rule.signatures) {
      pending.push_back(signature.function->body);
      for (const ir::MessagePart& part : signature.message) {
        pending.push_back(part.value != nullptr ? part.value->body : nullptr);
      }
    }
  }

  std::set<const ir::Expr*> seen;
  std::set<std::size_t> searches;
  while (!pending.empty()) {
    const ir::Expr* expr = pending.back();
    pending.pop_back();
    if (expr != nullptr && expr->searches && seen.insert(expr).second) {
      pending.insert(pending.end(), expr->operands.begin(), expr->operands.end());
      pending.push_back(expr->is(ir::Op::call) ? expr->callee->body : nullptr);
      if (expr->is(ir::Op::records)) {
        searches.insert(expr->immediate);
      }
    }
  }
  return searches;
}

}  // namespace

RuleRunner::RuleRunner(const Setup& setup, storage::Corpus& corpus, PlanCache cache)
    : setup_(setup),
      world_(std::make_unique<World>(*setup.program, corpus, *setup.thesaurus)),
      evaluators_(*world_),
      rules_(*setup.program, setup.settings.max_length),
      shared_queries_(setup.program->rules.size()),
      catalog_(*setup.program, corpus.requirements, evaluators_, setup.settings.thesaurus,
               std::move(cache.indexes)),
      estimates_(std::move(cache.estimates)),
      plans_from_each_variable_(setup.program->rules.size()) {
  estimates_.resize(setup.program->rules.size());
  for (std::size_t rule = 0; rule < setup.program->rules.size(); ++rule) {
    influences_.push_back(scheduler::find_influences(*setup.program, setup.program->rules[rule],
                                                     rules_.queries(rule)));
    for (scheduler::Influence& influence : influences_.back()) {
      influence.edge = setup.settings.naive ? std::nullopt : influence.edge;
    }
  }
  if (!setup.settings.naive) {
    provide_searches();
    return;
  }
  for (const ir::Rule& rule : setup.program->rules) {
    naive_queries_.push_back(
        scheduler::whole_queries(*setup.program, rule, setup.settings.max_length));
  }
}

RuleRunner::~RuleRunner() = default;

void RuleRunner::report_to(Observer& observer) {
  observer_ = &observer;
  catalog_.monitor = this;
  evaluators_.stop = observer.stop();
}

void RuleRunner::start(const Query& query, double tuples) {
  observer_->start_sweep(setup_, *query.signature->function, tuples);
}

void RuleRunner::advance(double tuples) {
  observer_->advance_sweep(tuples);
}

void RuleRunner::provide_searches() {
  for (std::size_t number = 0; number < world_->searches.size(); ++number) {
    if (const ir::Search& search = setup_.program->searches[number]; search.type == nullptr) {
      const scheduler::SearchPlan& plan =
          searches_.emplace_back(scheduler::plan_search(setup_.program->pool, search));
      world_->searches[number].plan =
          plan.keys || !plan.query.sources[0].filters.empty() ? &plan : nullptr;
    }
  }
  for (const std::size_t number : searches_of_rules(*setup_.program)) {
    const auto& [query, keys] = searches_.emplace_back(
        scheduler::plan_search(setup_.program->pool, setup_.program->searches[number]));
    world_->searches[number] = {&catalog_.selection(query.sources[0]),
                                keys ? &catalog_.index(query, 0, keys->build) : nullptr,
                                keys ? &keys->probe : nullptr};
  }
}

void RuleRunner::provide_influences() {
  for (const std::deque<scheduler::Influence>& of_rule : influences_) {
    for (const scheduler::Influence& influence : of_rule) {
      if (influence.edge) {
        catalog_.edge_list(*influence.edge);
      }
    }
  }
}

void RuleRunner::add_influenced(std::size_t rule, std::vector<RecordId>& dirty, bool is_patched) {
  const storage::Requirements& requirements = catalog_.requirements();
  for (const auto& [searched, edge] : influences_[rule]) {
    if (std::ranges::none_of(dirty, [&, type = searched](RecordId record) {
          return type == nullptr || requirements.has_type(record, type->index);
        })) {
      continue;
    }
    if (!is_patched || !edge || !catalog_.can_list(*edge)) {
      dirty.resize(requirements.labels.size());
      std::ranges::generate(dirty, [next = 0U]() mutable { return RecordId{next++}; });
      return;
    }

    const scheduler::Adjacency& influenced = catalog_.edge_list(*edge).backward;
    for (std::size_t i = 0, count = dirty.size(); i < count; ++i) {
      for (const scheduler::Records records : influenced[dirty[i]]) {
        dirty.insert(dirty.end(), records.begin(), records.end());
      }
    }
    std::ranges::sort(dirty);
    dirty.erase(std::ranges::unique(dirty).begin(), dirty.end());
  }
}

bool RuleRunner::patch(scheduler::Records changed,
                       const std::function<scheduler::Records(const ir::Rule&)>& dirty_for) {
  const bool is_useful = catalog_.patch(changed, dirty_for);
  evaluators_.forget();
  return is_useful;
}

std::span<const Query> RuleRunner::queries(std::size_t rule) const {
  return setup_.settings.naive ? naive_queries_[rule] : rules_.queries(rule);
}

void RuleRunner::run(std::size_t rule, const Query& whole, const Query& part,
                     Collector& collector) {
  collector.start(part);
  scheduler::execute(
      setup_.settings.naive
          ? scheduler::naive_plan(part)
          : scheduler::plan_query(setup_.program->pool, part, rules_.edges(rule, whole), catalog_),
      catalog_, collector);
}

RuleFindings RuleRunner::finish(std::size_t rule, Collector& collector) const {
  return collector.has_given_up() ? RuleFindings::given_up(setup_.program->rules[rule])
                                  : collector.finish();
}

RuleFindings RuleRunner::check_all(std::size_t rule) {
  Collector collector(evaluators_, catalog_.requirements(), setup_.settings.max_findings);
  for (const Query& query : queries(rule)) {
    run(rule, query, query, collector);
  }
  return finish(rule, collector);
}

/// The variable with the most records, as they divide most evenly. Those of a lone variable are not
/// counted, since its filters are then all the work that there is to share.
std::uint32_t RuleRunner::variable_to_share(const Query& query) {
  if (query.never_holds) {
    return 0;
  }
  std::uint32_t largest = 0;
  for (std::uint32_t variable = 1; variable < query.arity(); ++variable) {
    if (catalog_.records(query.sources[variable]) > catalog_.records(query.sources[largest])) {
      largest = variable;
    }
  }
  return largest;
}

RuleFindings RuleRunner::check_share(std::size_t rule, scheduler::Share share) {
  Collector collector(evaluators_, catalog_.requirements(), setup_.settings.max_findings);
  for (const Query& whole : queries(rule)) {
    Query& part = shared_queries_[rule].emplace_back(whole);
    part.sources[variable_to_share(whole)].share = share;
    run(rule, whole, part, collector);
  }
  return finish(rule, collector);
}

void RuleRunner::prepare(std::size_t rule) {
  if (!plans_from_each_variable_[rule].empty()) {
    return;
  }

  // The rule gets its plans all at once, so that it is not left with some of them if this throws.
  std::vector<Plan> plans;
  scheduler::RecordedStatistics statistics(catalog_, estimates_[rule]);
  for (const Query& query : queries(rule)) {
    const std::vector<scheduler::EdgeUse> edges = rules_.edges(rule, query);
    for (std::uint32_t first = 0; first < query.arity(); ++first) {
      catalog_.provide(plans.emplace_back(
          setup_.settings.naive
              ? scheduler::naive_plan(query, first)
              : scheduler::plan_query(setup_.program->pool, query, edges, statistics, first)));
    }
  }
  plans_from_each_variable_[rule] = std::move(plans);
}

RuleFindings RuleRunner::check_holding(std::size_t rule, scheduler::Records dirty) {
  assert(std::ranges::is_sorted(dirty));
  Collector collector(evaluators_, catalog_.requirements(), setup_.settings.max_findings);
  for (const Plan& plan : plans_from_each_variable_[rule]) {
    collector.start(*plan.query);
    scheduler::execute_from(dirty, plan, catalog_, collector);
  }
  return finish(rule, collector);
}

}  // namespace crosscheck::engine
