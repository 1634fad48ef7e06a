// The selections, indexes and edge lists that a catalog has made, apart from the program that it
// made them for. The key of each is a digest of what defines it, so the catalog of an edited
// program, or of a later run, reuses those that it would make just the same.
//
// Copies of a cache share their items. That is safe although a catalog patches them, because a
// patch only adds: the item still serves the records as they were.
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "ir/core/program.h"
#include "scheduler/keys/key.h"
#include "scheduler/plan/query.h"
#include "scheduler/run/edge_list.h"
#include "scheduler/run/index.h"
#include "scheduler/run/selection.h"
#include "storage/values/hash.h"

namespace crosscheck::scheduler {

template <class Item>
struct Cached {
  storage::Digest key;
  std::shared_ptr<Item> item;

  void persist(storage::Archive& archive) { archive(key, item); }
};

struct IndexCache {
  std::vector<Cached<Selection>> selections;
  std::vector<Cached<Index>> indexes;
  std::vector<Cached<EdgeList>> edge_lists;

  /// How many records the items have been patched for.
  std::size_t patches = 0;

  void persist(storage::Archive& archive) { archive(selections, indexes, edge_lists, patches); }
};

class CacheKeyBuilder {
 public:
  CacheKeyBuilder(const ir::Program& program, storage::Digest thesaurus)
      : program_(program), thesaurus_(thesaurus) {}

  storage::Digest selection(const Source& source) const;
  storage::Digest index(const Source& source, const Key& key) const;
  storage::Digest edge_list(const Query& query) const;

 private:
  class Form;

  const ir::Program& program_;
  storage::Digest thesaurus_;
};

}  // namespace crosscheck::scheduler
