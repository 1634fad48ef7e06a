#include "engine/match/condition_index.h"

#include <algorithm>
#include <utility>

#include "engine/eval/operations/any_operations.h"
#include "ir/passes/normalize.h"

namespace crosscheck::engine {
namespace {

using ir::AnyOp;
using ir::Expr;
using ir::Op;

/// Of the ways to meet a conjunction, past which its further tests are left out.
constexpr std::size_t most_combinations = 256;

}  // namespace

ConditionIndex::ConditionIndex(const ir::Program& program, Calculator& calculator,
                               ir::Operands conditions, bool is_naive)
    : pool_(program.pool) {
  const std::string_view nothing;
  const Expr* fact = pool_.parameter(0, &ir::any_type);
  for (std::uint32_t position = 0; position < conditions.size(); ++position) {
    Calculator::Batch constants(calculator, {&nothing, 1}, {});
    const Demands demands =
        is_naive ? Demands(1)
                 : demands_of(*ir::normalize(pool_, *conditions[position], {&fact, 1}), constants);
    if (std::ranges::any_of(demands, &Demand::empty)) {
      unindexed_.push_back(position);
      continue;
    }

    for (const Demand& demand : demands) {
      std::vector<const Expr*> subjects;
      storage::Hash hash = 0;
      for (const auto& [subject, key] : demand) {
        subjects.push_back(subject);
        hash = storage::hash_combine(hash, key);
      }
      Group& group = groups_[subjects];
      group.by_key[hash].push_back(position);
      if (group.all.empty() || group.all.back() != position) {
        group.all.push_back(position);
      }
    }
  }
}

const Expr* ConditionIndex::key_of(const Expr& value) const {
  return pool_.make({Op::dynamic, &ir::integer_type, static_cast<Word>(AnyOp::key)}, {&value});
}

ConditionIndex::Demands ConditionIndex::demands_of(const Expr& condition,
                                                   Calculator::Batch& constants) const {
  if (condition.is(Op::logical_or)) {
    Demands all;
    for (const Expr* branch : condition.operands) {
      std::ranges::move(demands_of(*branch, constants), std::back_inserter(all));
    }
    return all;
  }
  if (!condition.is(Op::logical_and)) {
    return demands_of_test(condition, constants);
  }

  Demands all(1);
  for (const Expr* conjunct : condition.operands) {
    const Demands more = demands_of(*conjunct, constants);
    if (std::ranges::any_of(more, &Demand::empty) ||
        (all.size() > 1 && all.size() * more.size() > most_combinations)) {
      continue;
    }
    for (const Demand& known : std::exchange(all, {})) {
      for (const Demand& next : more) {
        all.emplace_back(known).insert(next.begin(), next.end());
      }
    }
  }
  return all;
}

ConditionIndex::Demands ConditionIndex::demands_of_test(const Expr& test,
                                                        Calculator::Batch& constants) const {
  const bool is_membership = test.is(AnyOp::member_of);
  const std::size_t fixed = test.is(AnyOp::equal) && test[0].parameters == 0 ? 0 : 1;
  if ((!is_membership && !test.is(AnyOp::equal)) || test[fixed].parameters != 0) {
    return Demands(1);
  }

  Values& values = constants.evaluator.values;
  const Vector constant = constants.evaluate(test[fixed], first_lanes(1));
  const ir::Any value(values.text(constant.words[0]));
  if (constant.fault(0) ||
      (is_membership && (!value.is(ir::Any::Kind::array) || value.size() == 0))) {
    return Demands(1);
  }

  Demands demands;
  for (std::size_t i = 0; i < (is_membership ? value.size() : 1); ++i) {
    const ir::Any wanted = is_membership ? value[i] : value;
    demands.push_back(
        {{key_of(test[1 - fixed]), apply_any_op(values, AnyOp::key, {&wanted, 1}).word}});
  }
  return demands;
}

std::vector<ConditionIndex::Candidate> ConditionIndex::look_up(Calculator::Batch& facts,
                                                               std::size_t count,
                                                               bool wants_errors) const {
  std::map<const Expr*, Vector> keys;
  std::vector<Candidate> candidates;
  for (const auto& [subjects, group] : groups_) {
    std::vector<Vector> columns;
    for (const Expr* subject : subjects) {
      const auto [known, is_new] = keys.try_emplace(subject);
      columns.push_back(is_new ? known->second = facts.evaluate(*subject, first_lanes(count))
                               : known->second);
    }

    for (std::size_t lane = 0; lane < count; ++lane) {
      storage::Hash hash = 0;
      Fault fault;
      for (const Vector& column : columns) {
        hash = storage::hash_combine(hash, column.words[lane]);
        fault |= column.fault(lane);
      }
      const auto found = group.by_key.find(hash);
      std::span<const std::uint32_t> positions =
          fault && wants_errors ? group.all : std::span<const std::uint32_t>();
      positions = !fault && found != group.by_key.end() ? found->second : positions;
      std::ranges::transform(positions, std::back_inserter(candidates),
                             [=](Candidate position) { return position << 32U | lane; });
    }
  }
  std::ranges::sort(candidates);
  candidates.erase(std::ranges::unique(candidates).begin(), candidates.end());
  return candidates;
}

void ConditionIndex::for_each_candidate(
    Calculator::Batch& facts, std::size_t count, bool wants_errors,
    const std::function<void(std::uint32_t, Lanes)>& visit) const {
  const std::vector<Candidate> candidates = look_up(facts, count, wants_errors);
  auto unindexed = unindexed_.begin();
  std::vector<Lane> lanes;
  for (auto next = candidates.begin(); next != candidates.end() || unindexed != unindexed_.end();) {
    if (next == candidates.end() || (unindexed != unindexed_.end() && *unindexed < *next >> 32U)) {
      visit(*unindexed++, first_lanes(count));
      continue;
    }
    const Candidate position = *next >> 32U;
    for (lanes.clear(); next != candidates.end() && *next >> 32U == position; ++next) {
      lanes.push_back(static_cast<Lane>(*next));
    }
    visit(static_cast<std::uint32_t>(position), lanes);
  }
}

}  // namespace crosscheck::engine
