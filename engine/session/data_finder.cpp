#include "engine/session/data_finder.h"

#include <algorithm>
#include <utility>

#include "engine/session/read_program.h"
#include "engine/session/setup_reader.h"

namespace crosscheck::engine {

std::vector<storage::DataFile> DataFinder::list(const Project& project, const ir::Program& program,
                                                std::vector<Diagnostic>& warnings) {
  std::vector<std::string> not_data = setup_files(project, files_named_in(program));
  not_data.insert(not_data.end(), project.not_data.begin(), project.not_data.end());
  not_data.push_back(project.state);

  // What else lies in the folders is said once; later it would mostly be editors' files.
  const bool is_first = sources_ == nullptr;
  const auto sources = std::make_shared<storage::SourcesByPath>();
  sources_ = sources;
  std::vector<Diagnostic> unsaid;
  std::vector<storage::DataFile> files = storage::find_files(
      files_of(project), project.data, project.sources, not_data, is_first ? warnings : unsaid);

  for (const storage::DataFile& file : files) {
    if (!file.sources.empty()) {
      sources->emplace(file.path, file.sources);
    }
  }
  return files;
}

storage::FileChanges DataFinder::find_changes(const Project& project, const ir::Program& program,
                                              const storage::Corpus& corpus, Touched touched,
                                              std::vector<Diagnostic>& warnings) {
  if (touched && sources_) {
    const std::vector<std::string> not_data = setup_files(project, files_named_in(program));
    std::vector<std::string> data(touched->begin(), touched->end());
    std::erase_if(data,
                  [&](const std::string& path) { return std::ranges::count(not_data, path) > 0; });
    if (std::optional<storage::FileChanges> changes =
            storage::find_changes_in(files_of(project), corpus, data, *sources_)) {
      return std::move(*changes);
    }
  }
  return storage::find_changes(corpus, list(project, program, warnings));
}

}  // namespace crosscheck::engine
