#include "engine/findings/finding_store.h"

#include <algorithm>

namespace crosscheck::engine {
namespace {

template <class IsKept>
FindingList merged_lists(const FindingList& some, IsKept is_kept, const FindingList& others,
                         const storage::Requirements& order) {
  FindingList all;
  std::size_t other = 0;
  for (std::size_t i = 0; i < some.size(); ++i) {
    while (other < others.size() && std::is_lt(others.compare(other, some, i, order))) {
      all.add(others, other++);
    }
    if (is_kept(i)) {
      all.add(some, i);
    }
  }
  while (other < others.size()) {
    all.add(others, other++);
  }
  return all;
}

}  // namespace

FindingList FindingStore::to_list(const storage::Requirements& order) const {
  return merged_lists(
      settled_, [&](std::size_t i) { return struck_ == 0 || !is_struck_[i]; }, recent_, order);
}

void FindingStore::index() {
  if (is_struck_.size() == settled_.size()) {
    return;
  }
  storage::Buffer<storage::PackedPair> pairs;
  for (std::size_t i = 0; i < settled_.size(); ++i) {
    settled_.for_each_record(
        i, [&](RecordId record) { pairs.push_back(storage::pack_pair(record, i)); });
  }
  holders_.add(pairs);
  is_struck_.grow_to(settled_.size());
}

FindingList FindingStore::take_holding(std::span<const RecordId> records,
                                       const storage::Requirements& order) {
  index();
  FindingList taken;
  for (const RecordId record : records) {
    for (const std::uint32_t holder : holders_[record]) {
      if (!std::exchange(is_struck_[holder], true)) {
        taken.add(settled_, holder);
      }
    }
  }
  struck_ += taken.size();
  struck_errors_ += taken.errors();

  FindingList kept;
  for (std::size_t i = 0; i < recent_.size(); ++i) {
    bool holds_one = false;
    recent_.for_each_record(
        i, [&](RecordId record) { holds_one |= std::ranges::binary_search(records, record); });
    (holds_one ? taken : kept).add(recent_, i);
  }
  recent_ = std::move(kept);
  taken.sort(order);
  return taken;
}

void FindingStore::add(const FindingList& findings, const storage::Requirements& order) {
  recent_ = merged_lists(
      recent_, [](std::size_t /*index*/) { return true; }, findings, order);

  constexpr std::size_t always_short = 1024;
  if (recent_.size() > always_short + settled_.size() / 64) {
    *this = FindingStore(to_list(order));
  }
}

void FindingStore::move_faults(const std::function<ir::Fault(ir::Fault)>& moved) {
  for (FindingList* list : {&settled_, &recent_}) {
    for (std::size_t i = 0; list->errors() > 0 && i < list->size(); ++i) {
      if (list->fault(i)) {
        list->move_fault(i, moved(list->fault(i)));
      }
    }
  }
}

}  // namespace crosscheck::engine
