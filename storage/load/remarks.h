// Gathers the errors and warnings of files that are read in any order, and gives the first of them
// in the order of the files. Any threads may add at once.
#pragma once

#include <cstddef>
#include <map>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "storage/corpus/row_builder.h"

namespace crosscheck::storage {

class Remarks {
 public:
  /// Words those that may be shown. It is called once for a file.
  void add(std::size_t file, std::span<const Remark> errors, std::span<const Remark> warnings);

  /// Whether the files before this one have all the errors that will be shown.
  bool has_enough_before(std::size_t file) const;

  /// Throws an InputError if there are errors.
  void report(std::vector<Diagnostic>& warnings) const;

 private:
  struct OfFile {
    std::vector<Diagnostic> errors;
    std::vector<std::pair<std::string, Diagnostic>> warnings;  // with their topics
  };

  bool may_be_shown(std::size_t file, const std::string& topic);

  mutable std::mutex mutex_;
  std::map<std::size_t, OfFile> files_;
  std::map<std::size_t, std::size_t> error_counts_;  // by file
  std::map<std::string, std::size_t> first_files_;   // by topic
  std::map<std::size_t, std::size_t> topic_counts_;  // by the first file that has them
};

}  // namespace crosscheck::storage
