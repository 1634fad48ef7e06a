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

// The index only prunes, so past these bounds it does less of that.

/// Of the ways to meet a conjunction, and of the subjects of each: further tests are left out.
constexpr std::size_t most_combinations = 256;
constexpr std::size_t most_subjects_demanded = 8;

/// Of the ways to meet a condition, and of the subjects of all conditions: it is not indexed.
constexpr std::size_t most_demands = std::size_t{1} << 20U;
constexpr std::size_t most_subjects = 4096;

/// Of one batch: each condition is evaluated for each of its facts.
constexpr std::size_t most_candidates = std::size_t{1} << 24U;

}  // namespace

ConditionIndex::ConditionIndex(const ir::Program& program, Calculator& calculator,
                               ir::Operands conditions, bool is_naive)
    : pool_(program.pool), size_(static_cast<std::uint32_t>(conditions.size())) {
  const std::string_view nothing;
  const Expr* fact = pool_.parameter(0, &ir::any_type);
  for (std::uint32_t position = 0; position < size_; ++position) {
    Calculator::Batch constants(calculator, {&nothing, 1}, {});
    const Demands demands =
        is_naive ? Demands(1)
                 : demands_of(*ir::normalize(pool_, *conditions[position], {&fact, 1}), constants);
    if (std::ranges::none_of(demands, &Demand::empty) && has_room_for(demands)) {
      add(position, demands);
    } else {
      unindexed_.push_back(position);
    }
  }
}

bool ConditionIndex::has_room_for(const Demands& demands) const {
  std::set<const Expr*> added;
  for (const Demand& demand : demands) {
    for (const auto& [subject, key] : demand) {
      if (!subjects_.contains(subject)) {
        added.insert(subject);
      }
    }
  }
  return subjects_.size() + added.size() <= most_subjects;
}

void ConditionIndex::add(std::uint32_t position, const Demands& demands) {
  for (const Demand& demand : demands) {
    std::vector<const Expr*> subjects;
    storage::Hash hash = 0;
    for (const auto& [subject, key] : demand) {
      subjects.push_back(subject);
      hash = storage::hash_combine(hash, key);
    }
    subjects_.insert(subjects.begin(), subjects.end());

    Group& group = groups_[subjects];
    group.by_key[hash].push_back(position);
    if (group.all.empty() || group.all.back() != position) {
      group.all.push_back(position);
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
      if (all.size() > most_demands) {
        return Demands(1);
      }
    }
    return all;
  }
  return condition.is(Op::logical_and) ? demands_of_all(condition.operands, constants)
                                       : demands_of_test(condition, constants);
}

ConditionIndex::Demands ConditionIndex::demands_of_all(ir::Operands conjuncts,
                                                       Calculator::Batch& constants) const {
  const auto is_full = [](const Demand& demand) { return demand.size() >= most_subjects_demanded; };
  Demands all(1);
  for (const Expr* conjunct : conjuncts) {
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
    if (std::ranges::any_of(all, is_full)) {
      break;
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
  const Scratch::Scope scope(constants.evaluator.scratch);
  const Values::Scope computed(values);
  const Vector constant = constants.evaluate(test[fixed], first_lanes(1));
  const ir::Any value(values.text(constant.words[0]));
  if (constant.fault(0) ||
      (is_membership && (!value.is(ir::Any::Kind::array) || value.size() == 0))) {
    return Demands(1);
  }

  const Expr* subject = key_of(test[1 - fixed]);
  Demands demands;
  for (std::size_t i = 0; i < (is_membership ? value.size() : 1); ++i) {
    const ir::Any wanted = is_membership ? value[i] : value;
    demands.push_back({{subject, apply_any_op(values, AnyOp::key, {&wanted, 1}).word}});
  }
  return demands;
}

std::optional<std::vector<ConditionIndex::Candidate>> ConditionIndex::look_up(
    Calculator::Batch& facts, std::size_t count, bool wants_errors) const {
  std::map<const Expr*, Vector> keys;
  for (const Expr* subject : subjects_) {
    const Values::Scope computed(facts.evaluator.values);  // a key is a mere number
    keys.emplace(subject, facts.evaluate(*subject, first_lanes(count)));
  }

  std::vector<Candidate> candidates;
  for (const auto& [subjects, group] : groups_) {
    std::vector<Vector> columns;
    for (const Expr* subject : subjects) {
      columns.push_back(keys.at(subject));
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
      if (candidates.size() + positions.size() > most_candidates) {
        return std::nullopt;
      }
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
  const std::optional<std::vector<Candidate>> found = look_up(facts, count, wants_errors);
  if (!found) {
    for (std::uint32_t position = 0; position < size_; ++position) {
      visit(position, first_lanes(count));
    }
    return;
  }

  const std::vector<Candidate>& candidates = *found;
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
