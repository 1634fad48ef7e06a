#include "tools/git/revision.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <utility>

#include <fmt/core.h>

#include "ir/text/replacement.h"
#include "ir/text/source.h"
#include "tools/git/git.h"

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

}  // namespace

Revision::Revision(const Project& project, std::string name)
    : project_(project), name_(std::move(name)), repository_(repository_of(project.data.front())) {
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
  } catch (...) {
    fs::remove_all(folder_);
    throw;
  }
}

Revision::~Revision() {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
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

void Revision::check_out(const std::string& tree) {
  std::vector<fs::path> wanted;
  for (const std::vector<std::string>& paths :
       {project_.definitions, project_.data, {project_.thesaurus}}) {
    for (const std::string& path : paths) {
      if (const std::optional<fs::path> inside = inside_repository(path)) {
        wanted.push_back(*inside);
      }
    }
  }

  // Each entry reads "MODE OBJECT STAGE\tPATH\0".
  run_git({"read-tree", tree});
  const std::string entries = run_git({"ls-files", "--stage", "-z"});
  std::string listed;
  bool has_links = false;
  for (std::size_t begin = 0, end = 0; (end = entries.find('\0', begin)) != std::string::npos;
       begin = end + 1) {
    const std::string_view entry = std::string_view(entries).substr(begin, end - begin);
    const std::string path(entry.substr(entry.find('\t') + 1));
    if (std::ranges::none_of(wanted,
                             [&](const fs::path& input) { return is_within(path, input); })) {
      continue;
    }
    if (entry.starts_with("160000")) {
      throw InputError(ir::error_in(path, "--since cannot look into a submodule",
                                    "compare two saved reports with 'crosscheck diff'"));
    }
    has_links |= entry.starts_with("120000");
    listed.append(path).push_back('\0');
  }

  // A symbolic link may lead to any other file of the revision.
  const std::string prefix = "--prefix=" + (folder_ / "files/").string();
  if (has_links) {
    run_git({"checkout-index", "--all", prefix});
    return;
  }
  ir::Replacement list(folder_ / "list");
  list.write(listed);
  list.commit();
  run_git({"checkout-index", "-z", "--stdin", prefix}, folder_ / "list");
}

std::optional<fs::path> Revision::inside_repository(const std::string& path) const {
  std::error_code error;
  const fs::path real = path.empty() ? fs::path() : fs::weakly_canonical(fs::absolute(path), error);
  return !error && !real.empty() && is_within(real, repository_)
             ? std::optional(real.lexically_relative(repository_))
             : std::nullopt;
}

std::optional<std::string> Revision::as_it_was(const std::string& path) const {
  const std::optional<fs::path> inside = inside_repository(path);
  if (!inside) {
    return path;
  }
  const fs::path copy = (folder_ / "files" / *inside).lexically_normal();
  std::error_code ignored;
  return fs::exists(copy, ignored) ? std::optional(copy.string()) : std::nullopt;
}

Project Revision::project(bool borrows_definitions) const {
  const auto as_they_were = [&](const std::vector<std::string>& paths, bool borrows) {
    std::vector<std::string> found;
    for (const std::string& path : paths) {
      if (const std::optional<std::string> old = as_it_was(path); old || borrows) {
        found.push_back(old.value_or(path));
      }
    }
    return found;
  };
  return {as_they_were(project_.definitions, borrows_definitions),
          as_they_were(project_.data, false), as_they_were(project_.not_data, false),
          as_it_was(project_.thesaurus).value_or(project_.thesaurus)};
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
