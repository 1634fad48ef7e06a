// The second half of an update: works out anew the contents of the added entries, and of all that
// reach a changed label by links. A record with an `id` field keeps its identity and has its fields
// replaced, so the change stops there.
#pragma once

#include <vector>

#include "storage/load/integrity.h"
#include "storage/load/resolve.h"
#include "storage/update/referrers.h"
#include "storage/update/rewrite.h"

namespace crosscheck::storage {

/// A requirement whose content is another, or that came or went; null stands for absent.
struct RequirementChange {
  RecordId record;
  std::uint32_t type;
  ContentId before;
  ContentId after;
};

struct Propagated {
  std::vector<RequirementChange> requirements;
  std::vector<Revision> revisions;
  std::size_t rows = 0;  ///< How many were worked out.

  /// By type, whether a record of it came, went or was worked out anew.
  std::vector<bool> changed_types{};
};

/// Throws InputError for a cycle of links. The transaction must then be rolled back.
Propagated propagate(Transaction& transaction, const Rewritten& rewritten, Referrers& referrers,
                     Integrity& integrity, std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
