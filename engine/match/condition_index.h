// Finds the few conditions that a fact can meet, by the equality tests that they make.
//
//   kind == "door" && (floor in [1, 2]) && load > 5
//   under the subjects (kind, floor), at the keys ("door", 1) and ("door", 2)
//
// A subject is any expression of the fact. If it faults, so does the test: then the condition is
// not true, but it may be an error, and is a candidate unless errors are of no interest.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include <boost/unordered/unordered_flat_map.hpp>

#include "engine/eval/calculator.h"

namespace crosscheck::engine {

class ConditionIndex {
 public:
  /// The conditions are booleans. With `is_naive`, it indexes none.
  ConditionIndex(const ir::Program& program, Calculator& calculator, ir::Operands conditions,
                 bool is_naive);

  /// Calls `visit(position, lanes)` for each condition with candidates, in order.
  void for_each_candidate(Calculator::Batch& facts, std::size_t count, bool wants_errors,
                          const std::function<void(std::uint32_t, Lanes)>& visit) const;

 private:
  /// A condition's position in the upper half, and a fact's lane in the lower.
  using Candidate = std::uint64_t;

  /// For each subject, the key that it must have.
  using Demand = std::map<const ir::Expr*, storage::Hash>;

  /// A condition is false unless a fact meets one of these, or a subject faults.
  using Demands = std::vector<Demand>;

  /// The conditions that make demands of the same subjects.
  struct Group {
    std::vector<std::uint32_t> all;
    boost::unordered_flat_map<storage::Hash, std::vector<std::uint32_t>> by_key;
  };

  Demands demands_of(const ir::Expr& condition, Calculator::Batch& constants) const;
  Demands demands_of_all(ir::Operands conjuncts, Calculator::Batch& constants) const;
  Demands demands_of_test(const ir::Expr& test, Calculator::Batch& constants) const;
  const ir::Expr* key_of(const ir::Expr& value) const;
  bool has_room_for(const Demands& demands) const;
  void add(std::uint32_t position, const Demands& demands);

  /// In order; nothing if they are too many to hold.
  std::optional<std::vector<Candidate>> look_up(Calculator::Batch& facts, std::size_t count,
                                                bool wants_errors) const;

  ir::ExprPool& pool_;
  std::uint32_t size_;
  std::set<const ir::Expr*> subjects_;  // of all groups
  std::map<std::vector<const ir::Expr*>, Group> groups_;
  std::vector<std::uint32_t> unindexed_;
};

}  // namespace crosscheck::engine
