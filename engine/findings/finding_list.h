// The findings of one rule, packed: sixteen bytes for a finding of one or two records.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "ir/fault.h"
#include "storage/corpus.h"
#include "storage/values/buffer.h"

namespace crosscheck::engine {

using storage::RecordId;

class FindingList {
 public:
  std::size_t size() const { return entries_.size(); }

  void add(std::span<const RecordId> records, ir::Fault fault);

  template <class Visit>
  void for_each_record(std::size_t index, Visit visit) const {
    const Entry& entry = entries_[index];
    visit(RecordId{static_cast<std::uint32_t>(entry.head >> 32U) - 1});
    if (const auto second = static_cast<std::uint32_t>(entry.head); second != 0) {
      visit(RecordId{second - 1});
    }
    for (const std::uint32_t record : tail_of(entry)) {
      visit(RecordId{record});
    }
  }

  ir::Fault fault(std::size_t index) const { return entries_[index].fault; }

  /// Into the order of the report, on all threads.
  void sort();

  /// Keeps the `count` findings that come first in that order; the last of them ends up last.
  void keep_first(std::size_t count);

 private:
  struct Entry {
    std::uint64_t head;  // the first two records, each plus one; 0 for a missing second
    std::uint32_t tail;  // where the number of further records, and then they, stand in `tails_`
    ir::Fault fault;
  };

  std::span<const std::uint32_t> tail_of(const Entry& entry) const {
    return {tails_.data() + entry.tail + 1, tails_[entry.tail]};
  }
  bool precedes(const Entry& a, const Entry& b) const;

  storage::Buffer<Entry> entries_;
  storage::Buffer<std::uint32_t> tails_{1};
};

}  // namespace crosscheck::engine
