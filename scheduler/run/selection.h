// The requirements of one type that pass some filters.
#pragma once

#include <vector>

#include "scheduler/plan/query.h"
#include "scheduler/run/evaluation.h"
#include "scheduler/run/tuples.h"
#include "storage/corpus/requirements.h"

namespace crosscheck::scheduler {

struct Selection {
  Selection() = default;

  /// On all threads.
  Selection(const Source& source, const storage::Requirements& requirements,
            Evaluation& evaluation);

  /// Takes in those that it lacks.
  void patch(Records passing);

  void persist(storage::Archive& archive) { archive(records, patched, needs_recheck); }

  // Each is in order, and they share no record.
  storage::Buffer<RecordId> records;
  std::vector<RecordId> patched;

  bool needs_recheck = false;  ///< A filter faulted for one of them.
};

/// Those of `records` that exist, are of the source's type, and that no filter is false for.
std::vector<RecordId> passing(const Source& source, Records records,
                              const storage::Requirements& requirements, Evaluation& evaluation);

}  // namespace crosscheck::scheduler
