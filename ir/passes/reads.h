// Which parts of its requirements a rule can observe, as an automaton over paths of fields.
//
//   rule r (a: need, b: need) { a.owner.name == b.title && a.parts == b.parts }
//   need: {owner: {name}, title, parts: compared}
//
// Values that flow into one variable share a node, so a recursion along a link becomes a loop. That
// may join paths which the rule keeps apart; it never leaves one out.
#pragma once

#include <cstddef>
#include <deque>
#include <map>
#include <vector>

#include "ir/core/program.h"

namespace crosscheck::ir {

struct ReadNode {
  const Type* type = nullptr;

  /// The value is tested for equality, which observes all of its content.
  bool is_compared = false;

  /// By field; or a collection's members and then a map's values. Null where nothing is read.
  std::vector<ReadNode*> parts;
};

class Reads {
 public:
  enum class Of : std::uint8_t { body, body_and_message };

  explicit Reads(const Rule& rule, Of parts = Of::body);

  Reads(const Reads&) = delete;
  Reads& operator=(const Reads&) = delete;

  /// Null if neither the rule nor a loop in it ranges over the type.
  const ReadNode* root(const RecordType& type) const;

  /// All nodes that the roots lead to.
  const std::vector<const ReadNode*>& nodes() const { return reachable_; }

 private:
  class Analysis;

  std::deque<ReadNode> storage_;
  std::map<const RecordType*, ReadNode*> roots_;
  std::vector<const ReadNode*> reachable_;
};

}  // namespace crosscheck::ir
