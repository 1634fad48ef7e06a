#include "tools/generate/links.h"

namespace crosscheck::tools {

std::optional<std::uint64_t> Links::choose(Random& random) const {
  if (target_.count == 0) {
    return std::nullopt;
  }
  if (owner_.circle != target_.circle) {
    return random.below(target_.count);
  }

  // A forest with a few short rings, as in real data, rather than one knot of all the records.
  const std::uint64_t quarter = random.below(4);
  if (quarter == 0 && may_close_cycle()) {
    return neighbour(random);
  }
  if (quarter == 1 || earlier_rows() == 0) {
    return std::nullopt;
  }
  return random.below(earlier_rows());
}

bool Links::allows(std::uint64_t target_row) const {
  return may_close_cycle() || owner_.circle_without_ids != target_.circle_without_ids ||
         target_row < earlier_rows();
}

std::optional<std::uint64_t> Links::neighbour(Random& random) const {
  // A row before the first wraps around to one past the last.
  const std::uint64_t row = earlier_rows() + static_cast<std::uint64_t>(random.between(-2, 2));
  if (row >= target_.count || (&owner_ == &target_ && row == row_)) {
    return std::nullopt;
  }
  return row;
}

}  // namespace crosscheck::tools
