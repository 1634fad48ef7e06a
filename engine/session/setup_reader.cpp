#include "engine/session/setup_reader.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "engine/check/rule_selection.h"
#include "engine/session/read_program.h"
#include "ir/passes/canonical_form.h"
#include "storage/readers/machines/machine_file.h"
#include "storage/readers/thesaurus/wordnet.h"

namespace crosscheck::engine {

std::vector<std::string> setup_files(const Project& project, std::vector<std::string> named) {
  std::vector<std::string> files = project.definitions;
  std::ranges::transform(project.validators, std::back_inserter(files), &ScriptBinding::script);
  std::ranges::move(named, std::back_inserter(files));
  if (!project.thesaurus.empty()) {
    std::ranges::move(storage::word_list_paths(project.thesaurus), std::back_inserter(files));
  }
  for (const std::string& path : {project.waivers, project.file}) {
    if (!path.empty()) {
      files.push_back(path);
    }
  }
  return files;
}

Setup SetupReader::read(const Project& project, const Limits& limits,
                        std::shared_ptr<const ir::Program> known,
                        std::vector<Diagnostic>& warnings) {
  std::shared_ptr<const ir::Program> program = read_program(project, std::move(known));
  const ir::FileSystem& files = files_of(project);
  if (!project.thesaurus.empty()) {
    read_word_lists(files, project.thesaurus);
  } else if (program->uses_thesaurus && !has_sought_wordnet_) {
    read_wordnet(files, warnings);
  }

  const std::set<std::string> selected = select_rules(*program, project);
  Setup setup{program,
              thesaurus_,
              {limits, thesaurus_->digest(), selected.contains(ir::dangling_link_rule),
               selected.contains(ir::duplicate_id_rule)}};
  for (const ir::Rule& rule : program->rules) {
    setup.is_selected.push_back(selected.contains(rule.name));
  }
  read_files(project, setup);
  return setup;
}

void SetupReader::read_files(const Project& project, Setup& setup) {
  const ir::Program& program = *setup.program;
  decltype(files_) current;
  for (std::size_t i = 0; i < program.globals.size(); ++i) {
    const ir::Global& global = program.globals[i];
    if (!global.is_file()) {
      continue;
    }
    require_readable(project, program, global);
    ir::CanonicalForm form(program);
    form.add(global);

    const storage::Stamp now(files_of(project), global.name);  // a missing file fails below
    const auto [entry, is_new] = current.try_emplace(form.bytes(), files_[form.bytes()]);
    auto& [stamp, file] = entry->second;
    if (is_new && (!file || !stamp.proves_unchanged(now))) {
      auto read = std::make_shared<storage::MachineFile>(
          storage::read_machine_file(files_of(project), global));
      file = file && file->digest == read->digest ? file : std::move(read);
      stamp = now;
    }
    setup.files[i] = file;
  }
  files_ = std::move(current);
}

void SetupReader::read_word_lists(const ir::FileSystem& files, const std::string& folder) {
  std::vector<storage::Stamp> stamps;
  for (const std::string& path : storage::word_list_paths(folder)) {
    stamps.emplace_back(files, path);  // a missing file fails below
  }
  if (std::ranges::equal(stamps_, stamps, &storage::Stamp::proves_unchanged)) {
    return;
  }

  auto thesaurus = std::make_shared<storage::Thesaurus>();
  storage::read_word_lists(files, folder, *thesaurus);
  if (thesaurus->digest() != thesaurus_->digest()) {
    thesaurus_ = std::move(thesaurus);
  }
  stamps_ = std::move(stamps);
  has_sought_wordnet_ = false;
}

void SetupReader::read_wordnet(const ir::FileSystem& files, std::vector<Diagnostic>& warnings) {
  auto thesaurus = std::make_shared<storage::Thesaurus>();
  if (const std::optional<std::string> wordnet = storage::find_wordnet(files)) {
    storage::read_wordnet(files, *wordnet, *thesaurus);
  } else {
    warnings.push_back(ir::as_warning(ir::error_in(
        {},
        "there is no thesaurus, so 'synonym' holds only for identical words and 'antonym' never",
        "name one with --thesaurus, or install WordNet (Debian's wordnet-base)")));
  }
  thesaurus_ = std::move(thesaurus);
  stamps_.clear();
  has_sought_wordnet_ = true;
}

}  // namespace crosscheck::engine
