// Files to tables: read, link, resolve, number.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "storage/corpus/corpus.h"
#include "storage/load/find_files.h"
#include "storage/load/integrity.h"

namespace crosscheck::storage {

/// Fills an empty corpus on the threads of the current arena, and tells `on_file` how many files it
/// has read. Throws InputError.
Integrity load(Corpus& corpus, std::span<const DataFile> files, std::vector<Diagnostic>& warnings,
               const std::function<void(std::size_t files)>& on_file = {});

}  // namespace crosscheck::storage
