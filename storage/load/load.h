// Files to tables: read, link, resolve, number.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "storage/corpus.h"
#include "storage/load/find_files.h"
#include "storage/load/integrity.h"

namespace crosscheck::storage {

struct LoadedCorpus {
  std::unique_ptr<Corpus> corpus;
  std::vector<DanglingLink> dangling_links;
  std::vector<DuplicateId> duplicate_ids;
};

/// Uses all the threads of the current arena, and tells `on_file` how many files it has reached.
/// Throws InputError.
LoadedCorpus load(const ir::Model& model, std::span<const DataFile> files,
                  std::vector<Diagnostic>& warnings,
                  const std::function<void(std::size_t files)>& on_file = {});

}  // namespace crosscheck::storage
