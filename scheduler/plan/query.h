// A rule as joins: its body split into conjuncts over a fixed number of records.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "ir/core/program.h"
#include "scheduler/plan/share.h"

namespace crosscheck::scheduler {

/// Conjuncts, the cheapest first.
using Conditions = std::vector<const ir::Expr*>;

/// The requirements of a type that no filter is false for. Filters read parameter 0.
struct Source {
  const ir::RecordType* type = nullptr;
  Conditions filters;
  Share share{};  ///< Just these records.

  bool operator==(const Source&) const = default;
};

/// One signature of a rule; for a list rule, at one length. Its variables are IR parameters.
struct Query {
  std::vector<Source> sources;  ///< By variable.
  Conditions conditions;        ///< Those on two or more variables.
  bool least_first = false;
  bool never_holds = false;

  /// The rule as written, and what it is given. This decides a tuple for which a conjunct faults.
  const ir::RuleSignature* signature = nullptr;
  std::vector<const ir::Expr*> arguments;

  std::uint32_t arity() const { return static_cast<std::uint32_t>(sources.size()); }
};

/// The rule's queries, without filters or conditions: the naive way to check it.
std::vector<Query> whole_queries(const ir::Program& program, const ir::Rule& rule,
                                 std::size_t max_length);

/// The same, with each body normalized and split.
std::vector<Query> split_queries(const ir::Program& program, const ir::Rule& rule,
                                 std::size_t max_length);

/// None for a constant that is true.
Conditions conjuncts_of(const ir::Expr& normal);

/// Each becomes a filter or a condition of the query.
void add_conjuncts(ir::ExprPool& pool, Conditions conjuncts, Query& query);

/// A conjunct on variables `first` and `second`, rewritten to read parameters 0 and 1.
const ir::Expr* renumbered(ir::ExprPool& pool, const Query& query, const ir::Expr& conjunct,
                           std::uint32_t first, std::uint32_t second);

}  // namespace crosscheck::scheduler
