// What is wrong with a corpus before any rule looks at it: links to nothing, and repeated IDs.
#pragma once

#include <string>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/corpus.h"

namespace crosscheck::storage {

struct DanglingLink {
  RowId row;           ///< The nearest enclosing record with an ID.
  std::string detail;  ///< "event.agent -> entity@GONE"
};

/// Two or more requirements with one label; the first is the one that is checked.
struct DuplicateId {
  std::vector<RowId> rows;
};

/// Each once, ordered by the record's label and then the detail.
std::vector<DanglingLink> find_dangling_links(const Corpus& corpus);

/// Ordered by label.
std::vector<DuplicateId> find_duplicate_ids(const Corpus& corpus);

/// Other records may repeat an ID. That earns a warning if they differ and a link names them.
void warn_of_ambiguous_links(const Corpus& corpus, std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
