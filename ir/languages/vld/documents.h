// A record as the document that a script sees.
//
// Fields that are null or "" are absent. A link is an ID if its type has an `id` field, and else
// the document of its target. A set is a sorted array, and a map whose keys are no strings is a
// sorted array of pairs.
#pragma once

#include <map>

#include "ir/languages/vld/emitter.h"

namespace crosscheck::ir::vld {

class Documents {
 public:
  explicit Documents(Emitter& emit) : emit_(emit) {}

  /// Throws Abandoned.
  const Expr* of(const Expr* record);

 private:
  /// `slot` is free for a loop.
  const Expr* as_any(const Expr* value, Word slot);
  const Expr* collection(const Expr* value, Word slot);

  Emitter& emit_;
  std::map<const RecordType*, const Function*> functions_;
  std::vector<const Function*> undefined_;
  bool is_defining_ = false;
};

}  // namespace crosscheck::ir::vld
