// Gives each record its content, after those that it refers to.
//
// A record whose type declares `id string` is equal only to itself, so its content is known before
// its fields are; that is what lets such records link in cycles. A nested copy of one, written just
// as the first with that ID, counts as the same record.
#pragma once

#include <map>
#include <vector>

#include "storage/corpus/transaction.h"

namespace crosscheck::storage {

using RowsByType = std::vector<Buffer<RowId>>;

/// For some rows of types with an `id` field, the content that each is to keep as its own.
using Identities = std::map<RowId, ContentId>;

/// The fields of a row's content were replaced; `before` is a content that holds the former ones.
struct Revision {
  RowId row;
  ContentId before;
};

struct Resolved {
  bool has_dangling_links = false;
  std::vector<Revision> revisions;
};

/// Resolves all rows of a new corpus. Throws InputError for a cycle that no `id` field breaks.
Resolved resolve(Corpus& corpus, const RowsByType& rows);

/// The same for some rows in an update. Requires: all other rows have their contents, and the
/// transaction has kept the contents of these.
Resolved resolve_again(Transaction& transaction, const RowsByType& rows, const Identities& kept);

}  // namespace crosscheck::storage
