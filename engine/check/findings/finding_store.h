// The findings of one rule, as a value that never changes.
//
// An update makes a new store from the old one, at the cost of what differs. The two share the
// bulk, a long sorted list. Each has a short delta of its own: the positions of the bulk that it
// has removed, and the findings that it has added. A delta that grows long is merged into a new
// bulk.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "engine/check/findings/finding_list.h"
#include "storage/values/sorted_pairs.h"

namespace crosscheck::engine {

/// Any threads may read a store. Only one may call `index_by_record` or `split` at a time.
class FindingStore {
 public:
  FindingStore() : FindingStore(FindingList()) {}
  explicit FindingStore(FindingList sorted);

  std::size_t size() const { return bulk().size() - delta_->removed.size() + added().size(); }
  std::size_t errors() const { return bulk().errors() - delta_->removed_errors + added().errors(); }
  std::size_t runaways() const {
    return bulk().runaways() - delta_->removed_runaways + added().runaways();
  }

  /// All findings in order, if they are stored as one list; else null.
  const FindingList* as_list() const {
    return delta_->removed.empty() && added().size() == 0 ? &bulk() : nullptr;
  }
  FindingList to_list(const storage::Requirements& order) const;

  /// Whether the store has the first finding of `wanted`, without an error.
  bool contains(const FindingList& wanted, const storage::Requirements& order) const;

  /// Builds what `split` needs, which its first call would otherwise have to.
  void index_by_record() const;

  /// The findings that hold none of the records, and in order those that hold one.
  /// Requires: the records are sorted.
  std::pair<FindingStore, FindingList> split(std::span<const RecordId> records,
                                             const storage::Requirements& order) const;

  /// Requires: the findings are sorted, and the store has none of them.
  FindingStore with(const FindingList& findings, const storage::Requirements& order) const;

  FindingStore with_faults_replaced(const std::function<ir::Fault(ir::Fault)>& replacement,
                                    const storage::Requirements& order) const;

  void persist(storage::Archive& archive) { archive(bulk_, delta_); }

 private:
  struct Bulk {
    FindingList list;
    mutable bool is_indexed = false;
    mutable storage::SortedPairs<RecordId, std::uint32_t> positions_by_record{};

    void persist(storage::Archive& archive) { archive(list, is_indexed, positions_by_record); }
  };

  struct Delta {
    std::vector<std::uint32_t> removed;  // sorted
    std::size_t removed_errors = 0;
    std::size_t removed_runaways = 0;
    FindingList added{};  // sorted

    void persist(storage::Archive& archive) {
      archive(removed, removed_errors, removed_runaways, added);
    }
  };

  FindingStore(std::shared_ptr<const Bulk> bulk, Delta delta);

  const FindingList& bulk() const { return bulk_->list; }
  const FindingList& added() const { return delta_->added; }

  std::shared_ptr<const Bulk> bulk_;
  std::shared_ptr<const Delta> delta_;
};

}  // namespace crosscheck::engine
