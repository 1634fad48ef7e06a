#include "engine/findings/finding_list.h"

#include <algorithm>
#include <limits>
#include <new>
#include <vector>

#include <oneapi/tbb/parallel_sort.h>

namespace crosscheck::engine {

void FindingList::add(std::span<const RecordId> records, ir::Fault fault) {
  Entry entry{(static_cast<std::uint64_t>(records[0]) + 1) << 32U, 0, fault};
  if (records.size() > 1) {
    entry.head |= static_cast<std::uint64_t>(records[1]) + 1;
  }
  if (records.size() > 2) {
    if (tails_.size() > std::numeric_limits<std::uint32_t>::max()) {
      throw std::bad_alloc();
    }
    entry.tail = static_cast<std::uint32_t>(tails_.size());
    tails_.push_back(static_cast<std::uint32_t>(records.size() - 2));
    for (const RecordId record : records.subspan(2)) {
      tails_.push_back(static_cast<std::uint32_t>(record));
    }
  }
  entries_.push_back(entry);
}

bool FindingList::precedes(const Entry& a, const Entry& b) const {
  return a.head != b.head ? a.head < b.head
                          : std::ranges::lexicographical_compare(tail_of(a), tail_of(b));
}

void FindingList::sort() {
  tbb::parallel_sort(entries_.begin(), entries_.end(),
                     [this](const Entry& a, const Entry& b) { return precedes(a, b); });
}

void FindingList::keep_first(std::size_t count) {
  std::nth_element(entries_.begin(), entries_.begin() + count - 1, entries_.end(),
                   [this](const Entry& a, const Entry& b) { return precedes(a, b); });

  FindingList kept;
  std::vector<RecordId> records;
  for (std::size_t i = 0; i < count; ++i) {
    records.clear();
    for_each_record(i, [&](RecordId record) { records.push_back(record); });
    kept.add(records, fault(i));
  }
  *this = std::move(kept);
}

}  // namespace crosscheck::engine
