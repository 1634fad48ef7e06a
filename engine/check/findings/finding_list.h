// Findings of one rule, packed: sixteen bytes for a finding of one or two records.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "ir/core/fault.h"
#include "storage/corpus/requirements.h"
#include "storage/values/buffer.h"

namespace crosscheck::engine {

using storage::RecordId;

/// Where `order` is a parameter, it gives the ranks by which the report sorts findings.
class FindingList {
 public:
  std::size_t size() const { return entries_.size(); }
  std::size_t errors() const { return errors_; }

  /// How many of the errors are of tuples that ran out of steps.
  std::size_t runaways() const { return runaways_; }

  void add(std::span<const RecordId> records, ir::Fault fault, std::string_view detail = {},
           std::uint32_t error_type = 0);
  void add(const FindingList& other, std::size_t index);

  template <class Visit>
  void for_each_record(std::size_t index, Visit visit) const {
    const Entry& entry = entries_[index];
    for (std::size_t position = 0, count = length(entry); position < count; ++position) {
      visit(record(entry, position));
    }
  }

  ir::Fault fault(std::size_t index) const { return entries_[index].fault; }

  std::string_view detail(std::size_t index) const { return detail(entries_[index]); }

  std::uint32_t error_type(std::size_t index) const { return error_type(entries_[index]); }

  /// Requires: the finding has a fault of the same kind.
  void replace_fault(std::size_t index, ir::Fault fault) { entries_[index].fault = fault; }

  /// Compares their records, and then their details and error types.
  std::strong_ordering compare(std::size_t index, const FindingList& other, std::size_t other_index,
                               const storage::Requirements& order) const {
    return compare(entries_[index], other, other.entries_[other_index], order);
  }

  /// Sorts on all threads.
  void sort(const storage::Requirements& order);

  /// Keeps the `count` findings that come first; the last of them ends up last.
  void keep_first(std::size_t count, const storage::Requirements& order);

  /// The same for those up to the `count`-th runaway, which there must be.
  void keep_through_runaway(std::size_t count, const storage::Requirements& order);

  void persist(storage::Archive& archive) { archive(entries_, tails_, errors_, runaways_); }

 private:
  struct Entry {
    std::uint64_t head;  // the first two records, each plus one; 0 for a missing one
    std::uint32_t tail;  // where in `tails_` the number of further records stands; then they, and
                         // the error type, and the detail after its length
    ir::Fault fault;
  };

  std::size_t length(const Entry& entry) const {
    const std::size_t if_short = entry.head == 0 ? 0 : 1;
    return static_cast<std::uint32_t>(entry.head) == 0 ? if_short
                                                       : 2 + std::size_t{tails_[entry.tail]};
  }

  std::uint32_t error_type(const Entry& entry) const {
    return tails_[entry.tail + 1 + tails_[entry.tail]];
  }

  std::string_view detail(const Entry& entry) const {
    const std::uint32_t* size = &tails_[entry.tail] + 2 + tails_[entry.tail];
    return {reinterpret_cast<const char*>(size + 1), *size};
  }

  RecordId record(const Entry& entry, std::size_t position) const {
    if (position >= 2) {
      return RecordId{tails_[entry.tail + position - 1]};
    }
    return RecordId{static_cast<std::uint32_t>(position == 0 ? entry.head >> 32U : entry.head) - 1};
  }

  std::strong_ordering compare(const Entry& a, const FindingList& other, const Entry& b,
                               const storage::Requirements& order) const;
  auto precedence(const storage::Requirements& order) const;

  storage::Buffer<Entry> entries_;
  storage::Buffer<std::uint32_t> tails_{3};
  std::size_t errors_ = 0;
  std::size_t runaways_ = 0;
};

/// What two sorted lists do not have in common. A finding differs if it gains or loses its error.
struct ListDifference {
  ListDifference() = default;
  ListDifference(const FindingList& before, const FindingList& after,
                 const storage::Requirements& order);

  FindingList removed;
  FindingList added;
};

}  // namespace crosscheck::engine
