// Makes the results of `count`, `filter` and `map` from their passes. A fault in any pass
// propagates.
#pragma once

#include <vector>

#include "engine/eval/values/values.h"
#include "engine/eval/values/vector.h"

namespace crosscheck::engine {

class Gathering {
 public:
  /// `result` starts as zeros.
  Gathering(const ir::Expr& loop, Result& result)
      : loop_(loop), result_(result), members_(loop.type->is_collection() ? result.size : 0) {}

  /// `variable` is the loop's, by lane.
  void add(const Subset& active, const Word* variable, const Vector& body);

  void finish(Values& values);

 private:
  const ir::Expr& loop_;
  Result& result_;
  std::vector<std::vector<Word>> members_;  // by position
};

}  // namespace crosscheck::engine
