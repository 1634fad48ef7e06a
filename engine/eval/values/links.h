// Follows some link fields of one type, to any depth. It remembers what it has found, so the corpus
// must not change while it lives. One thread uses it.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ir/passes/components.h"
#include "storage/corpus/corpus.h"

namespace crosscheck::engine {

class Links {
 public:
  Links(const storage::Corpus& corpus, const ir::RecordType& type, std::vector<std::size_t> fields);
  Links(const Links&) = delete;
  Links& operator=(const Links&) = delete;

  /// By one link or more. Asking it of every record and itself takes linear time in all.
  bool reaches(ir::Word from, ir::Word to);

  /// In no order. It lasts until the next call.
  std::span<const std::uint32_t> reachable(ir::Word from);

  /// Appends those that one link leads to.
  void add_targets(std::uint32_t record, std::vector<std::uint32_t>& targets) const;

 private:
  /// Goes on with the breadth-first search from `from`, until it has seen `wanted`.
  void walk_from(ir::Word from, ir::Word wanted);

  const storage::Corpus& corpus_;
  const ir::RecordType& type_;
  std::vector<std::size_t> fields_;

  ir::ComponentSearch components_;
  std::vector<bool> is_on_cycle_;

  ir::Word origin_ = 0;
  std::vector<std::uint32_t> queue_{0};  // the origin, and then what it reaches
  std::size_t expanded_ = 0;
  std::vector<bool> is_seen_;
  std::vector<std::uint32_t> targets_;
};

}  // namespace crosscheck::engine
