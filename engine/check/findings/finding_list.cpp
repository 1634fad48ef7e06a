#include "engine/check/findings/finding_list.h"

#include <algorithm>
#include <array>
#include <limits>
#include <tuple>
#include <vector>

#include <oneapi/tbb/parallel_sort.h>

#include "ir/base/error.h"
#include "ir/core/limits.h"

namespace crosscheck::engine {
namespace {

bool is_out_of_steps(ir::Fault fault) {
  return fault && fault.kind() == ir::FaultKind::too_many_steps;
}

}  // namespace

void FindingList::add(std::span<const RecordId> records, ir::Fault fault, std::string_view detail,
                      std::uint32_t error_type) {
  Entry entry{records.empty() ? 0 : (static_cast<std::uint64_t>(records[0]) + 1) << 32U, 0, fault};
  if (records.size() > 1) {
    entry.head |= static_cast<std::uint64_t>(records[1]) + 1;
  }
  if (records.size() > 2 || !detail.empty() || error_type != 0) {
    const std::span<const RecordId> further =
        records.subspan(std::min<std::size_t>(2, records.size()));
    if (tails_.size() > std::numeric_limits<std::uint32_t>::max()) {
      throw InputError(ir::error_in({}, "the findings of a rule take more than 16 GiB",
                                    "narrow the rule, or lower --max-findings"));
    }
    entry.tail = static_cast<std::uint32_t>(tails_.size());
    tails_.push_back(static_cast<std::uint32_t>(further.size()));
    for (const RecordId record : further) {
      tails_.push_back(static_cast<std::uint32_t>(record));
    }
    tails_.push_back(error_type);
    tails_.push_back(static_cast<std::uint32_t>(detail.size()));
    const std::size_t start = tails_.size();
    tails_.grow_to(start + (detail.size() + sizeof(std::uint32_t) - 1) / sizeof(std::uint32_t));
    std::ranges::copy(detail, reinterpret_cast<char*>(tails_.data() + start));
  }
  entries_.push_back(entry);
  errors_ += fault ? 1 : 0;
  runaways_ += is_out_of_steps(fault) ? 1 : 0;
}

void FindingList::add(const FindingList& other, std::size_t index) {
  std::array<RecordId, ir::max_variables> records;  // set as far as it is read
  std::size_t count = 0;
  other.for_each_record(index, [&](RecordId record) { records[count++] = record; });
  add({records.data(), count}, other.fault(index), other.detail(index), other.error_type(index));
}

std::strong_ordering FindingList::compare(const Entry& a, const FindingList& other, const Entry& b,
                                          const storage::Requirements& order) const {
  for (std::size_t position = 0, common = std::min(length(a), other.length(b)); position < common;
       ++position) {
    if (record(a, position) != other.record(b, position)) {
      return order.rank(record(a, position)) <=> order.rank(other.record(b, position));
    }
  }
  return std::tuple(length(a), detail(a), error_type(a)) <=>
         std::tuple(other.length(b), other.detail(b), other.error_type(b));
}

auto FindingList::precedence(const storage::Requirements& order) const {
  return
      [this, &order, is_by_number = order.appended_ranks.empty()](const Entry& a, const Entry& b) {
        return is_by_number && a.head != b.head ? a.head < b.head
                                                : std::is_lt(compare(a, *this, b, order));
      };
}

void FindingList::sort(const storage::Requirements& order) {
  tbb::parallel_sort(entries_.begin(), entries_.end(), precedence(order));
}

void FindingList::keep_first(std::size_t count, const storage::Requirements& order) {
  std::nth_element(entries_.begin(), entries_.begin() + count - 1, entries_.end(),
                   precedence(order));
  FindingList kept;
  for (std::size_t i = 0; i < count; ++i) {
    kept.add(*this, i);
  }
  *this = std::move(kept);
}

void FindingList::keep_through_runaway(std::size_t count, const storage::Requirements& order) {
  std::vector<Entry> runaways;
  std::ranges::copy_if(entries_, std::back_inserter(runaways),
                       [](const Entry& entry) { return is_out_of_steps(entry.fault); });
  const auto precedes = precedence(order);
  const auto last = runaways.begin() + count - 1;
  std::nth_element(runaways.begin(), last, runaways.end(), precedes);
  keep_first(
      std::ranges::count_if(entries_, [&](const Entry& entry) { return !precedes(*last, entry); }),
      order);
}

ListDifference::ListDifference(const FindingList& before, const FindingList& after,
                               const storage::Requirements& order) {
  for (std::size_t old = 0, now = 0; old < before.size() || now < after.size();) {
    const std::strong_ordering first = old < before.size() && now < after.size()
                                           ? before.compare(old, after, now, order)
                                           : (after.size() - now) <=> (before.size() - old);
    const bool is_same = std::is_eq(first) && static_cast<bool>(before.fault(old)) ==
                                                  static_cast<bool>(after.fault(now));
    if (std::is_lteq(first) && !is_same) {
      removed.add(before, old);
    }
    if (std::is_gteq(first) && !is_same) {
      added.add(after, now);
    }
    old += std::is_lteq(first) ? 1 : 0;
    now += std::is_gteq(first) ? 1 : 0;
  }
}

}  // namespace crosscheck::engine
