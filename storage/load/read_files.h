// Reads files into drafts on all threads, and hands the drafts on in the order of the files.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "storage/corpus.h"
#include "storage/load/draft.h"
#include "storage/load/find_files.h"

namespace crosscheck::storage {

/// Gets each sound, interned draft with the index and facts of its file, on one thread at a time.
using DraftConsumer =
    std::function<void(std::size_t file, const FileFacts& facts, const Draft& draft)>;

/// Throws an InputError with the first errors, which are the same for any number of threads.
void read_files(std::span<const DataFile> files, Corpus& corpus, const DraftConsumer& consume,
                std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
