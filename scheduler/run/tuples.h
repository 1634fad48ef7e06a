// A batch of tuples, a column for each variable: the unit in which all work is handed on.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

#include "ir/core/expr.h"
#include "storage/corpus/requirements.h"

namespace crosscheck::scheduler {

using storage::RecordId;
using Records = std::span<const RecordId>;

/// A tuple's position in its batch.
using Lane = std::uint16_t;

inline constexpr std::size_t batch_size = 1024;

/// Some records that might extend a tuple.
struct Run {
  Lane lane;
  Records records;
};

/// Calls `visit` with each variable of the mask, in order.
template <class Visit>
void for_each_variable(ir::VariableMask mask, Visit visit) {
  for (; mask != 0; mask &= mask - 1) {
    visit(static_cast<std::uint32_t>(std::countr_zero(mask)));
  }
}

/// Sorts items by their `lane`, and returns where each of the `lanes` starts and the last one ends.
template <class Item>
std::vector<std::uint32_t> group_by_lane(std::vector<Item>& items, std::size_t lanes) {
  std::vector<std::uint32_t> starts(lanes + 1);
  for (const Item& item : items) {
    ++starts[item.lane + 1U];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());

  if (!std::ranges::is_sorted(items, {}, &Item::lane)) {
    std::vector<std::uint32_t> next = starts;
    std::vector<Item> grouped(items.size());
    for (const Item& item : items) {
      grouped[next[item.lane]++] = item;
    }
    items.swap(grouped);
  }
  return starts;
}

class Tuples {
 public:
  /// Only the `bound` variables have columns that mean anything.
  explicit Tuples(ir::VariableMask bound)
      : bound_(bound),
        cells_(std::make_unique_for_overwrite<RecordId[]>(std::bit_width(bound) * batch_size)) {}

  /// At most a batch of records, as the values of one variable.
  Tuples(std::uint32_t variable, Records records) : Tuples(ir::mask_of(variable)) {
    size = records.size();
    std::ranges::copy(records, column(variable));
  }

  ir::VariableMask bound() const { return bound_; }
  bool is_bound(std::size_t variable) const {
    return variable < 64 && (bound_ & ir::mask_of(variable)) != 0;
  }

  RecordId* column(std::size_t variable) { return &cells_[variable * batch_size]; }
  const RecordId* column(std::size_t variable) const { return &cells_[variable * batch_size]; }

  /// Keeps just these lanes, which are in order.
  void keep(std::span<const Lane> lanes) {
    for_each_variable(lanes.size() < size ? bound_ : 0, [&](std::uint32_t variable) {
      RecordId* records = column(variable);
      for (std::size_t i = 0; i < lanes.size(); ++i) {
        records[i] = records[lanes[i]];
      }
    });
    size = lanes.size();
  }

  std::size_t size = 0;

  /// A condition faulted for one of the tuples, so they are only known not to be false.
  bool needs_recheck = false;

 private:
  ir::VariableMask bound_;
  std::unique_ptr<RecordId[]> cells_;
};

}  // namespace crosscheck::scheduler
