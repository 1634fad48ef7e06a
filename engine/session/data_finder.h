// Finds a project's data files, and tells which of them have changed.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "engine/crosscheck.h"
#include "ir/core/program.h"
#include "storage/update/file_changes.h"

namespace crosscheck::engine {

/// The only files that have changed since the last update, if that is known.
using Touched = std::optional<std::span<const std::string>>;

/// Requires: all calls are for one project, which outlives the finder. They throw InputError.
class DataFinder {
 public:
  std::vector<storage::DataFile> list(const Project& project, const ir::Program& program,
                                      std::vector<Diagnostic>& warnings);

  storage::FileChanges find_changes(const Project& project, const ir::Program& program,
                                    const storage::Corpus& corpus, Touched touched,
                                    std::vector<Diagnostic>& warnings);

 private:
  std::shared_ptr<const storage::SourcesByPath> sources_;  // null until the first listing
};

}  // namespace crosscheck::engine
