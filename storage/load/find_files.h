// Turns the paths that a user names into the list of data files.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/data_source.h"
#include "storage/stamp.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

struct DataFile {
  std::string path;
  Stamp stamp{};
  std::vector<const DataSource*> sources{};  ///< Those with settings that name it, in their order.
  /// Of all but its bytes that decides what is read from it.
  Digest settings{};
};

/// The files in bytewise order of their paths, each once however often it is reached.
///
/// A folder is searched recursively for files that a reader knows, leaving out hidden names,
/// editors' backups and those in `not_data`; one warning names the other files in it. Throws
/// InputError.
std::vector<DataFile> find_files(std::span<const std::string> paths,
                                 std::span<const DataSource> sources,
                                 std::span<const std::string> not_data,
                                 std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
