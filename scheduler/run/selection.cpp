#include "scheduler/run/selection.h"

#include <algorithm>
#include <atomic>
#include <iterator>

#include <oneapi/tbb/parallel_for.h>

namespace crosscheck::scheduler {
namespace {

/// Moves the records that pass to the front, and returns how many they are.
std::size_t filter(const Source& source, std::span<RecordId> records, Evaluation& evaluation,
                   bool& needs_recheck) {
  if (source.filters.empty()) {
    return records.size();
  }

  std::vector<std::size_t> counts((records.size() + batch_size - 1) / batch_size);
  std::atomic<bool> saw_fault = false;
  tbb::parallel_for(std::size_t{0}, counts.size(), [&](std::size_t batch) {
    const std::size_t first = batch * batch_size;
    Tuples tuples(0, records.subspan(first, std::min(batch_size, records.size() - first)));
    evaluation.drop_false(source.filters, tuples);
    std::copy_n(tuples.column(0), tuples.size, &records[first]);
    counts[batch] = tuples.size;
    if (tuples.needs_recheck) {
      saw_fault = true;
    }
  });
  needs_recheck = saw_fault;

  std::size_t kept = 0;
  for (std::size_t batch = 0; batch < counts.size(); ++batch) {
    for (const RecordId record : records.subspan(batch * batch_size, counts[batch])) {
      records[kept++] = record;
    }
  }
  return kept;
}

}  // namespace

Selection::Selection(const Source& source, const storage::Requirements& requirements,
                     Evaluation& evaluation) {
  const auto& [loaded, appended] = requirements.of_type[source.type->index];
  storage::Buffer<RecordId> all(loaded.size() + appended.size());
  std::size_t count = 0;
  for (std::size_t i = 0; i < all.size(); ++i) {
    all[count] =
        i < loaded.size() ? static_cast<RecordId>(loaded.begin + i) : appended[i - loaded.size()];
    count += requirements.exists(all[count]) && source.share.holds(all[count]) ? 1 : 0;
  }

  count = filter(source, {all.data(), count}, evaluation, needs_recheck);
  if (count == all.size()) {
    records = std::move(all);
  } else {
    records.append({all.data(), count});
  }
}

void Selection::patch(Records passing) {
  std::vector<RecordId> lacking;
  std::ranges::copy_if(passing, std::back_inserter(lacking), [&](RecordId record) {
    return !std::ranges::binary_search(records, record);
  });

  std::vector<RecordId> united;
  std::ranges::set_union(patched, lacking, std::back_inserter(united));
  patched = std::move(united);
}

std::vector<RecordId> passing(const Source& source, Records records,
                              const storage::Requirements& requirements, Evaluation& evaluation) {
  std::vector<RecordId> kept;
  std::ranges::copy_if(records, std::back_inserter(kept), [&](RecordId record) {
    return requirements.exists(record) && requirements.has_type(record, source.type->index) &&
           source.share.holds(record);
  });

  bool needs_recheck = false;
  kept.resize(filter(source, kept, evaluation, needs_recheck));
  return kept;
}

}  // namespace crosscheck::scheduler
