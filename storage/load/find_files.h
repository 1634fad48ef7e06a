// Turns the paths that a user names into the list of data files.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "ir/diagnostic.h"
#include "storage/stamp.h"

namespace crosscheck::storage {

struct DataFile {
  std::string path;
  Stamp stamp{};
};

/// The files in bytewise order of their paths, each once however often it is reached.
///
/// A folder is searched recursively for files that a reader knows, leaving out hidden names,
/// editors' backups and those in `not_data`; one warning names the other files in it. Throws
/// InputError.
std::vector<DataFile> find_files(std::span<const std::string> paths,
                                 std::span<const std::string> not_data,
                                 std::vector<Diagnostic>& warnings);

}  // namespace crosscheck::storage
