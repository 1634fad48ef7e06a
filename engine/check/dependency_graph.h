// What each part of a program depends on, and so what a change of the data can reach.
//
// Its nodes are the rules, the operations of machines, and the globals that those are made of. A
// node reads the records of some types, and the results of some other nodes. Each type has a
// version, so whether a node's records may have changed is a comparison of two numbers, whatever
// the kind of node.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "ir/core/program.h"
#include "ir/passes/reads.h"
#include "storage/values/archive.h"
#include "storage/values/hash.h"

namespace crosscheck::engine {

/// Counts the updates of a corpus. As loaded, it has the version 0.
using Version = std::uint64_t;

/// For each type, the version of the corpus in which its records last changed.
class TypeVersions {
 public:
  Version current() const { return current_; }

  /// Starts the next version. `is_changed` has an entry for each type.
  void advance(const std::vector<bool>& is_changed);

  /// The last version in which one of these types changed.
  Version last_change(std::span<const std::uint32_t> types) const;

  void persist(storage::Archive& archive) { archive(current_, by_type_); }

 private:
  Version current_ = 0;
  std::vector<Version> by_type_;  // empty before the first update
};

/// Any threads may read a graph.
class DependencyGraph {
 public:
  struct Node {
    std::vector<std::uint32_t> types;    ///< Those whose records the node reads itself.
    std::vector<std::size_t> globals{};  ///< Those whose values it reads.
    storage::Digest definition{};        ///< Of a global: equal for two that are computed alike.
  };

  /// The program must outlive the graph.
  explicit DependencyGraph(const ir::Program& program);

  /// An operation is a rule that reads no type itself: its findings are the value of a global.
  const Node& rule(std::size_t index) const { return rules_[index]; }
  const Node& global(std::size_t index) const { return globals_[index]; }

  /// Within the types of its node, the fields that a rule and its message read.
  const ir::Reads& reads(std::size_t rule) const { return reads_[rule]; }

  /// The rules, in groups. Each depends only on rules of earlier groups.
  const std::vector<std::vector<std::size_t>>& stages() const { return stages_; }

 private:
  std::vector<Node> rules_;
  std::vector<Node> globals_;
  std::deque<ir::Reads> reads_;
  std::vector<std::vector<std::size_t>> stages_;
};

}  // namespace crosscheck::engine
