// The findings of one rule while they change: a sorted list with some struck out, and a short list
// of recent ones. Taking out those that hold a record costs only as much as there are of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <utility>

#include "engine/findings/finding_list.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::engine {

class FindingStore {
 public:
  FindingStore() = default;
  explicit FindingStore(FindingList sorted) : settled_(std::move(sorted)) {}

  std::size_t size() const { return settled_.size() - struck_ + recent_.size(); }
  std::size_t errors() const { return settled_.errors() - struck_errors_ + recent_.errors(); }

  /// All findings in order, if they stand so already; else null.
  const FindingList* as_list() const {
    return struck_ == 0 && recent_.size() == 0 ? &settled_ : nullptr;
  }
  FindingList to_list(const storage::Requirements& order) const;

  /// Builds what `take_holding` needs, if that is still to do.
  void index();

  /// Removes the findings that hold one of the records, which are in order, and returns them
  /// sorted.
  FindingList take_holding(std::span<const RecordId> records, const storage::Requirements& order);

  void add(const FindingList& findings, const storage::Requirements& order);

  void move_faults(const std::function<ir::Fault(ir::Fault)>& moved);

  void persist(storage::Archive& archive) {
    archive(settled_, holders_, is_struck_, struck_, struck_errors_, recent_);
  }

 private:
  FindingList settled_;
  storage::SortedPairs<RecordId, std::uint32_t> holders_;  // of each record, among the settled
  storage::Buffer<bool> is_struck_;
  std::size_t struck_ = 0;
  std::size_t struck_errors_ = 0;

  FindingList recent_;  // sorted
};

}  // namespace crosscheck::engine
