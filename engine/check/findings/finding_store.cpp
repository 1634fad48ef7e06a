#include "engine/check/findings/finding_store.h"

#include <algorithm>
#include <cassert>
#include <iterator>
#include <optional>

#include "ir/base/search.h"

namespace crosscheck::engine {
namespace {

/// Leaves out the `skipped` positions of `some`, which are sorted.
FindingList merged_lists(const FindingList& some, std::span<const std::uint32_t> skipped,
                         const FindingList& others, const storage::Requirements& order) {
  FindingList all;
  std::size_t other = 0;
  for (std::size_t i = 0; i < some.size(); ++i) {
    while (other < others.size() && std::is_lt(others.compare(other, some, i, order))) {
      all.add(others, other++);
    }
    if (!skipped.empty() && skipped.front() == i) {
      skipped = skipped.subspan(1);
    } else {
      all.add(some, i);
    }
  }
  while (other < others.size()) {
    all.add(others, other++);
  }
  return all;
}

std::optional<std::size_t> position_in(const FindingList& sorted, const FindingList& wanted,
                                       const storage::Requirements& order) {
  return ir::search_positions(
      0, sorted.size(), [&](std::size_t index) { return sorted.compare(index, wanted, 0, order); });
}

}  // namespace

FindingStore::FindingStore(FindingList sorted)
    : FindingStore(std::make_shared<Bulk>(Bulk{std::move(sorted)}), {}) {}

FindingStore::FindingStore(std::shared_ptr<const Bulk> bulk, Delta delta)
    : bulk_(std::move(bulk)), delta_(std::make_shared<Delta>(std::move(delta))) {
  assert(std::ranges::is_sorted(delta_->removed));
}

FindingList FindingStore::to_list(const storage::Requirements& order) const {
  return merged_lists(bulk(), delta_->removed, added(), order);
}

bool FindingStore::contains(const FindingList& wanted, const storage::Requirements& order) const {
  if (const std::optional<std::size_t> position = position_in(added(), wanted, order)) {
    return !added().fault(*position);
  }
  const std::optional<std::size_t> position = position_in(bulk(), wanted, order);
  return position && !bulk().fault(*position) &&
         !std::ranges::binary_search(delta_->removed, *position);
}

void FindingStore::index_by_record() const {
  if (bulk_->is_indexed) {
    return;
  }
  storage::Buffer<storage::PackedPair> pairs;
  for (std::size_t i = 0; i < bulk().size(); ++i) {
    bulk().for_each_record(
        i, [&](RecordId record) { pairs.push_back(storage::pack_pair(record, i)); });
  }
  bulk_->positions_by_record.add(pairs);
  bulk_->is_indexed = true;
}

std::pair<FindingStore, FindingList> FindingStore::split(std::span<const RecordId> records,
                                                         const storage::Requirements& order) const {
  assert(std::ranges::is_sorted(records));
  index_by_record();
  std::vector<std::uint32_t> positions;
  for (const RecordId record : records) {
    std::ranges::copy(bulk_->positions_by_record[record], std::back_inserter(positions));
  }
  std::ranges::sort(positions);
  positions.erase(std::ranges::unique(positions).begin(), positions.end());

  FindingList taken;
  for (const std::uint32_t position : positions) {
    if (!std::ranges::binary_search(delta_->removed, position)) {
      taken.add(bulk(), position);
    }
  }
  Delta rest{
      {}, delta_->removed_errors + taken.errors(), delta_->removed_runaways + taken.runaways()};
  std::ranges::set_union(delta_->removed, positions, std::back_inserter(rest.removed));

  for (std::size_t i = 0; i < added().size(); ++i) {
    bool holds_one = false;
    added().for_each_record(
        i, [&](RecordId record) { holds_one |= std::ranges::binary_search(records, record); });
    (holds_one ? taken : rest.added).add(added(), i);
  }
  taken.sort(order);
  return {FindingStore(bulk_, std::move(rest)), std::move(taken)};
}

FindingStore FindingStore::with(const FindingList& findings,
                                const storage::Requirements& order) const {
  FindingStore more(bulk_, {delta_->removed, delta_->removed_errors, delta_->removed_runaways,
                            merged_lists(added(), {}, findings, order)});
  assert(more.size() == size() + findings.size());

  // Every update copies the delta, and a removed position is cheaper to copy than a finding.
  constexpr std::size_t always_short = 1024;
  const bool is_long = more.added().size() > always_short + bulk().size() / 64 ||
                       delta_->removed.size() > always_short + bulk().size() / 16;
  return is_long ? FindingStore(more.to_list(order)) : more;
}

FindingStore FindingStore::with_faults_replaced(
    const std::function<ir::Fault(ir::Fault)>& replacement,
    const storage::Requirements& order) const {
  if (errors() == 0) {
    return *this;
  }
  FindingList list = to_list(order);
  for (std::size_t i = 0; i < list.size(); ++i) {
    if (list.fault(i)) {
      list.replace_fault(i, replacement(list.fault(i)));
    }
  }
  return FindingStore(std::move(list));
}

}  // namespace crosscheck::engine
