// Reads what a project names apart from its data, and reads it again only where it has changed.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "engine/check/setup.h"
#include "engine/crosscheck.h"
#include "storage/corpus/stamp.h"

namespace crosscheck::engine {

/// The project's files but for its data, given those that its scripts and machines name.
std::vector<std::string> setup_files(const Project& project, std::vector<std::string> named);

class SetupReader {
 public:
  /// WordNet is read only for a program that has a use for it. Throws InputError.
  Setup read(const Project& project, const Limits& limits, std::shared_ptr<const ir::Program> known,
             std::vector<Diagnostic>& warnings);

 private:
  void read_files(const Project& project, Setup& setup);
  void read_word_lists(const ir::FileSystem& files, const std::string& folder);
  void read_wordnet(const ir::FileSystem& files, std::vector<Diagnostic>& warnings);

  std::shared_ptr<const storage::Thesaurus> thesaurus_ = std::make_shared<storage::Thesaurus>();
  std::vector<storage::Stamp> stamps_;  // of the word lists, if it came from them
  bool has_sought_wordnet_ = false;

  // Those that machines read, by the canonical form of their globals.
  std::map<std::string, std::pair<storage::Stamp, std::shared_ptr<const storage::MachineFile>>>
      files_;
};

}  // namespace crosscheck::engine
