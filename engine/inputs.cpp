#include "engine/inputs.h"

#include <algorithm>
#include <filesystem>
#include <optional>
#include <utility>

#include "ir/rules/compile.h"
#include "storage/thesaurus/wordnet.h"

namespace crosscheck::engine {

std::unique_ptr<const ir::Program> read_program(std::span<const std::string> paths) {
  std::vector<ir::Source> sources;
  std::vector<Diagnostic> errors;
  for (const std::string& path : paths) {
    const auto is_same_file = [&](const ir::Source& source) {
      std::error_code ignored;
      return std::filesystem::equivalent(source.path, path, ignored);
    };
    try {
      if (std::ranges::none_of(sources, is_same_file)) {
        sources.push_back(ir::read_source(path));
      }
    } catch (const InputError& error) {
      errors.push_back(error.diagnostics().front());
    }
  }

  if (!errors.empty()) {
    throw InputError(std::move(errors));
  }
  return ir::rules::compile(std::move(sources));
}

std::unique_ptr<const storage::Thesaurus> read_thesaurus(const std::string& folder,
                                                         const ir::Program& program,
                                                         std::vector<Diagnostic>& warnings) {
  auto thesaurus = std::make_unique<storage::Thesaurus>();
  if (!folder.empty()) {
    storage::read_word_lists(folder, *thesaurus);
  } else if (!program.uses_thesaurus) {
    thesaurus->finish();
  } else if (const std::optional<std::string> wordnet = storage::find_wordnet()) {
    storage::read_wordnet(*wordnet, *thesaurus);
  } else {
    warnings.push_back(ir::as_warning(ir::error_in(
        {},
        "there is no thesaurus, so 'synonym' holds only for identical words and 'antonym' never",
        "name one with --thesaurus, or install WordNet (Debian's wordnet-base)")));
  }
  return thesaurus;
}

}  // namespace crosscheck::engine
