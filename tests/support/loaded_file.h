// One data file in memory, loaded and updated by the storage layer alone, with any cutting.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ir/core/program.h"
#include "scheduler/threads.h"
#include "storage/data_source.h"
#include "storage/load/integrity.h"
#include "storage/readers/text/cutting.h"
#include "storage/update/referrers.h"
#include "tests/support/fake_files.h"

namespace crosscheck::tests {

class LoadedFile {
 public:
  LoadedFile(const ir::Model& model, std::string path, std::vector<DataSource> sources,
             storage::Cutting cutting, std::size_t threads);

  /// Loads the bytes, or updates what an earlier call has loaded. Returns the errors if there are
  /// any, and else each record with all its fields and its place, and the integrity findings.
  std::string read(const std::string& bytes);

  // Of the last call.
  std::string warnings;
  bool has_failed = false;
  std::size_t rows_parsed = 0;
  std::size_t entries_added = 0;  ///< By an update.

  std::size_t pieces() const { return corpus_->files.front().pieces.size(); }

 private:
  void load_or_update(std::vector<Diagnostic>& said);
  std::string describe() const;

  const ir::Model& model_;
  std::string path_;
  std::vector<DataSource> sources_;
  storage::Cutting cutting_;
  scheduler::Threads threads_;
  FakeFiles files_;
  std::unique_ptr<storage::Corpus> corpus_;
  storage::Integrity integrity_;
  storage::Referrers referrers_;
};

}  // namespace crosscheck::tests
