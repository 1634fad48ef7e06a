// What a catalog has made, apart from the program that it was made for. Each item is named by a
// digest of what defines it, so the catalog of an edited program, or of a later run, takes over
// those that it would make just the same.
#pragma once

#include <cstddef>
#include <vector>

#include "ir/program.h"
#include "scheduler/keys/key.h"
#include "scheduler/plan/query.h"
#include "scheduler/run/edge_list.h"
#include "scheduler/run/index.h"
#include "scheduler/run/selection.h"
#include "storage/values/hash.h"

namespace crosscheck::scheduler {

template <class Item>
struct Named {
  storage::Digest name;
  Item item;

  void persist(storage::Archive& archive) { archive(name, item); }
};

struct Stock {
  std::vector<Named<Selection>> selections;
  std::vector<Named<Index>> indexes;
  std::vector<Named<EdgeList>> edge_lists;

  /// How many records they have been patched for.
  std::size_t patches = 0;

  void persist(storage::Archive& archive) { archive(selections, indexes, edge_lists, patches); }
};

class Namer {
 public:
  Namer(const ir::Program& program, storage::Digest thesaurus)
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
