#include "tools/cli/git/revision.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <iterator>
#include <utility>

#include <fmt/core.h>

#include "engine/project.h"
#include "ir/base/replacement.h"
#include "ir/source/languages.h"
#include "ir/source/source.h"
#include "tools/cli/git/git.h"

namespace crosscheck::tools {
namespace {

namespace fs = std::filesystem;

bool is_within(const fs::path& path, const fs::path& folder) {
  return folder == "." || std::ranges::mismatch(folder, path).in1 == folder.end();
}

std::string first_line(const std::string& text) {
  return text.substr(0, text.find('\n'));
}

fs::path repository_of(const std::string& data) {
  fs::path folder = fs::absolute(data);
  for (std::error_code ignored; !fs::is_directory(folder, ignored);) {
    folder = folder.parent_path();
  }
  const GitResult found = git({"-C", folder, "rev-parse", "--show-toplevel"});
  if (!found.succeeded) {
    throw InputError(
        ir::error_in(data, "--since needs the data to be in a git repository", found.complaint));
  }
  return fs::canonical(first_line(found.output));
}

struct IndexEntry {
  std::string path;
  bool is_link = false;
  bool is_submodule = false;
};

/// In the output of `ls-files --stage -z`, each reads "MODE OBJECT STAGE\tPATH\0".
std::vector<IndexEntry> parse_index(std::string_view listing) {
  std::vector<IndexEntry> entries;
  for (std::size_t begin = 0, end = 0; (end = listing.find('\0', begin)) != std::string_view::npos;
       begin = end + 1) {
    const std::string_view entry = listing.substr(begin, end - begin);
    entries.push_back({std::string(entry.substr(entry.find('\t') + 1)), entry.starts_with("120000"),
                       entry.starts_with("160000")});
  }
  return entries;
}

/// Every script and machine is, since those of that time may name others than today's do.
bool is_needed(const std::string& path, const std::vector<fs::path>& inputs) {
  return ir::language_of(path) != ir::Language::rules || path.ends_with(".def") ||
         std::ranges::any_of(inputs, [&](const fs::path& input) {
           return is_within(path, input) || is_within(input, path);
         });
}

}  // namespace

Revision::Revision(const Project& project, std::string name)
    : project_(project),
      name_(std::move(name)),
      repository_(repository_of(data_roots(project).empty() ? project.definitions.front()
                                                            : data_roots(project).front())) {
  const GitResult tree = git({"-C", repository_, "rev-parse", "--verify", "--quiet",
                              "--end-of-options", name_ + "^{tree}"});
  if (!tree.succeeded) {
    throw InputError(
        ir::error_in({}, fmt::format("git knows no revision '{}'", name_),
                     "name a commit, branch or tag; a shallow clone may have to fetch it first"));
  }

  std::string folder = fs::temp_directory_path() / "crosscheck-XXXXXX";
  if (::mkdtemp(folder.data()) == nullptr) {
    ir::fail_to_write(folder, errno);
  }
  folder_ = fs::absolute(folder);
  try {
    check_out(first_line(tree.output));
    read_own_project();
  } catch (...) {
    fs::remove_all(folder_);
    throw;
  }
}

Revision::~Revision() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

/// Its paths are then spelt as today's are.
void Revision::read_own_project() {
  const std::optional<std::string> old =
      project_.file.empty() ? std::nullopt : as_it_was(project_.file);
  try {
    if (old &&
        ir::read_source(ir::disk(), *old).text != ir::read_source(ir::disk(), project_.file).text) {
      own_project_ =
          parse_project_file(project_.file, ir::read_source(ir::disk(), *old).text).project;
    }
  } catch (const InputError&) {
    own_project_.reset();  // today's is the better guess
  }
}

std::string Revision::run_git(std::vector<std::string> arguments, const std::string& input) const {
  arguments.insert(arguments.begin(), {"-C", repository_, "-c", "core.sparseCheckout=false", "-c",
                                       "core.splitIndex=false"});
  GitResult result = git(std::move(arguments), folder_ / "index", input);
  if (!result.succeeded) {
    throw InputError(ir::error_in(
        {}, fmt::format("git cannot give the files of '{}': {}", name_, result.complaint)));
  }
  return std::move(result.output);
}

std::vector<fs::path> Revision::places_of_inputs() const {
  std::vector<fs::path> places;
  for (const std::vector<std::string>& paths :
       {setup_files(project_), data_roots(project_), {project_.thesaurus}}) {
    for (const std::string& path : paths) {
      std::ranges::copy(places_in_repository(path), std::back_inserter(places));
    }
  }
  return places;
}

void Revision::check_out(const std::string& tree) {
  const std::vector<fs::path> inputs = places_of_inputs();
  run_git({"read-tree", tree});

  std::string listed;
  std::vector<fs::path> links;
  bool reaches_link = false;
  for (const IndexEntry& entry : parse_index(run_git({"ls-files", "--stage", "-z"}))) {
    if (entry.is_link) {
      links.emplace_back(entry.path);
    }
    if (!is_needed(entry.path, inputs)) {
      continue;
    }
    if (entry.is_submodule) {
      throw InputError(ir::error_in(entry.path, "--since cannot look into a submodule",
                                    "compare two saved reports with 'crosscheck diff'"));
    }
    reaches_link |= entry.is_link;
    listed.append(entry.path).push_back('\0');
  }

  // A symbolic link may lead to any other file of the revision, and so may its own project file.
  const std::string prefix = "--prefix=" + (folder_ / "files/").string();
  if (reaches_link || !project_.file.empty()) {
    run_git({"checkout-index", "--all", prefix});
    for (const fs::path& link : links) {
      redirect_link(link);
    }
    return;
  }
  ir::Replacement list(folder_ / "list");
  list.write(listed);
  list.commit();
  run_git({"checkout-index", "-z", "--stdin", prefix}, folder_ / "list");
}

/// In the copy, a link must lead to the revision's files, or out to the same file as it does here.
void Revision::redirect_link(const fs::path& link) const {
  const fs::path copy = folder_ / "files" / link;
  std::error_code error;
  const fs::path written = fs::read_symlink(copy, error);
  const fs::path target = (repository_ / link.parent_path() / written).lexically_normal();
  const bool is_inside = is_within(target, repository_);
  if (!error && written.is_absolute() == is_inside && fs::remove(copy, error)) {
    fs::create_symlink(
        is_inside ? folder_ / "files" / target.lexically_relative(repository_) : target, copy,
        error);
  }
}

/// First as it is named, for the links on its way may have led elsewhere at the revision; then
/// where it leads today, for they may not be tracked.
std::vector<fs::path> Revision::places_in_repository(const std::string& path) const {
  if (path.empty()) {
    return {};
  }
  std::error_code ignored;
  fs::path named;
  for (const fs::path& name : fs::absolute(path)) {
    named = is_within(named, repository_) && name != ".."
                ? named / name
                : fs::weakly_canonical(named / name, ignored);
  }

  std::vector<fs::path> places;
  for (const fs::path& place : {named, fs::weakly_canonical(named, ignored)}) {
    if (is_within(place, repository_)) {
      places.push_back(
          (place / "").lexically_normal().parent_path().lexically_relative(repository_));
    }
  }
  return places;
}

bool Revision::leads_outside(const std::string& path) const {
  std::error_code ignored;
  return !is_within(fs::weakly_canonical(fs::absolute(path), ignored), repository_);
}

std::optional<std::string> Revision::as_it_was(const std::string& path) const {
  for (const fs::path& place : places_in_repository(path)) {
    const fs::path copy = (folder_ / "files" / place).lexically_normal();
    if (std::error_code ignored; fs::exists(copy, ignored)) {
      return copy.string();
    }
  }
  return path.empty() || leads_outside(path) ? std::optional(path) : std::nullopt;
}

std::vector<Diagnostic> Revision::caveats(bool borrows_definitions) const {
  std::vector<Diagnostic> caveats;
  const auto warn = [&](const std::string& path, std::string message) {
    caveats.push_back(ir::as_warning(ir::error_in(path, std::move(message))));
  };
  for (const std::string& path : project_.definitions) {
    if (borrows_definitions && !as_it_was(path)) {
      warn(path, fmt::format("'{}' lacks this file, so it is checked with today's", name_));
    }
  }
  if (!own_project_ || borrows_definitions) {
    for (const std::string& path : data_roots(project_)) {
      if (!as_it_was(path)) {
        warn(path, fmt::format("'{}' lacks this data, so all of it counts as new", name_));
      } else if (leads_outside(path)) {
        warn(path, "this data is outside the repository, so it counts as unchanged");
      }
    }
  }
  return caveats;
}

/// A path that the revision lacks is left out, or with `borrows` stays as it is.
std::vector<std::string> Revision::as_they_were(const std::vector<std::string>& paths,
                                                bool borrows) const {
  std::vector<std::string> found;
  for (const std::string& path : paths) {
    // A glob keeps its pattern, below what its folder was.
    const std::string root = data_roots({.data = {path}}).front();
    const std::string pattern =
        root == path ? ""
                     : path.substr(root == "." && !path.starts_with("./") ? 0 : root.size() + 1);
    if (const std::optional<std::string> old = as_it_was(root); old || borrows) {
      found.push_back(pattern.empty() ? old.value_or(path)
                                      : (fs::path(old.value_or(root)) / pattern).string());
    }
  }
  return found;
}

Project Revision::project(bool borrows_definitions) const {
  const Project& named = own_project_ && !borrows_definitions ? *own_project_ : project_;
  Project old{as_they_were(named.definitions, borrows_definitions), as_they_were(named.data, false),
              as_they_were(project_.not_data, false),
              as_it_was(named.thesaurus).value_or(named.thesaurus)};
  for (const DataSource& source : named.sources) {
    old.sources.emplace_back(source).paths = as_they_were(source.paths, false);
  }
  for (const auto& [script, type] : named.validators) {
    for (const std::string& path : as_they_were({script}, borrows_definitions)) {
      old.validators.push_back({path, type});
    }
  }
  old.constants = project_.constants;
  old.readable = as_they_were(project_.readable, true);
  old.readable.insert(old.readable.end(), project_.readable.begin(), project_.readable.end());
  old.file = as_it_was(named.file).value_or(named.file);
  old.waivers = as_it_was(named.waivers).value_or("");
  return old;
}

std::string Revision::with_own_paths(std::string text) const {
  const std::string temporary = folder_ / "files/";
  for (std::size_t at = 0; (at = text.find(temporary, at)) != std::string::npos;
       at += name_.size()) {
    text.replace(at, temporary.size(), name_ + ':');
  }
  return text;
}

}  // namespace crosscheck::tools
