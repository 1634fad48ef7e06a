// Which of a corpus's files differ from those on disk. A file is judged by its stamp where that is
// proof, and else by its bytes; one whose bytes turn up under another path has only moved.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "storage/corpus/corpus.h"
#include "storage/load/find_files.h"

namespace crosscheck::storage {

struct FileChanges {
  /// A file of the corpus with the same bytes, but another stamp or path.
  struct Restamped {
    std::size_t file;
    DataFile now;
  };

  std::vector<DataFile> to_parse;                   ///< In the order of their paths.
  std::vector<std::optional<std::size_t>> earlier;  ///< For each, the corpus's file with its path.
  std::vector<std::size_t> outdated;  ///< Files of the corpus that are gone, or are parsed anew.
  std::vector<Restamped> restamped;

  /// Whether any file was so much as touched.
  bool has_news = false;
};

/// `listing` holds all the data files there are now. Throws InputError.
FileChanges find_changes(const Corpus& corpus, std::span<const DataFile> listing);

/// DataFile::sources, of the files that had any when they were last listed.
using SourcesByPath = std::map<std::string, std::vector<const DataSource*>>;

/// Looks at just these paths. Nothing, unless each is still an ordinary file of the corpus.
std::optional<FileChanges> find_changes_in(const ir::FileSystem& files, const Corpus& corpus,
                                           std::span<const std::string> paths,
                                           const SourcesByPath& sources);

}  // namespace crosscheck::storage
