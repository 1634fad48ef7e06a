// Files to tables: read, link, resolve, number.
#pragma once

#include <span>
#include <vector>

#include "storage/corpus/corpus.h"
#include "storage/load/find_files.h"
#include "storage/load/integrity.h"
#include "storage/load/read_files.h"

namespace crosscheck::storage {

/// Fills an empty corpus on the threads of the current arena. Throws as `read_files` does.
Integrity load(Corpus& corpus, std::span<const DataFile> files, std::vector<Diagnostic>& warnings,
               const ReadControl& control = {});

}  // namespace crosscheck::storage
