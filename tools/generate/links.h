// Chooses the targets of a made-up record's links, without remembering any record.
//
// A record's *place* is its number as a share of its type's count. Links that could form a cycle
// lead to an earlier place, and so form none. Only a link from or to a type that declares
// `id string` may lead to a later one.
#pragma once

#include <cstdint>
#include <optional>

#include "tools/generate/corpus_plan.h"
#include "tools/generate/random.h"

namespace crosscheck::tools {

/// The links from one record to the records of one type. Rows count from 0.
class Links {
 public:
  Links(const TypePlan& owner, std::uint64_t row, const TypePlan& target)
      : owner_(owner), row_(row), target_(target) {}

  /// A row, or nothing for a link that is left out.
  std::optional<std::uint64_t> choose(Random& random) const;

  /// Whether a row that the user's pattern chose is sure to close no forbidden cycle.
  bool allows(std::uint64_t target_row) const;

 private:
  bool may_close_cycle() const { return owner_.type->id_field || target_.type->id_field; }
  std::uint64_t earlier_rows() const { return row_ * target_.count / owner_.count; }
  std::optional<std::uint64_t> neighbour(Random& random) const;

  const TypePlan& owner_;
  std::uint64_t row_;
  const TypePlan& target_;
};

}  // namespace crosscheck::tools
