// Turns the paths that a user names into the list of data files.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/corpus/stamp.h"
#include "storage/data_source.h"
#include "storage/readers/text/cutting.h"
#include "storage/readers/text/file_text.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

struct DataFile {
  std::string path;
  Stamp stamp{};
  std::vector<const DataSource*> sources{};  ///< Those with settings that name it, in their order.
  /// Of all but its bytes that decides what is read from it.
  Digest settings{};

  const ir::FileSystem* system = &ir::disk();
  std::shared_ptr<const FileText> text{};  ///< If it has been read since its stamp was taken.
  Cutting cutting{};
};

/// The files in bytewise order of their paths, each once however often it is reached.
///
/// A folder is searched recursively for files that a reader knows, leaving out hidden names,
/// editors' backups and those in `not_data`; one warning names the other files in it. Throws
/// InputError.
std::vector<DataFile> find_files(const ir::FileSystem& file_system,
                                 std::span<const std::string> paths,
                                 std::span<const DataSource> sources,
                                 std::span<const std::string> not_data,
                                 std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
