#include "storage/load/find_files.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <system_error>
#include <utility>

#include <fmt/core.h>

#include "ir/base/wording.h"
#include "ir/source/source.h"
#include "storage/load/formats.h"
#include "storage/load/glob.h"

namespace crosscheck::storage {
namespace {

namespace fs = std::filesystem;

using Status = ir::FileStatus;
using Identity = ir::FileStatus::Identity;

[[noreturn]] void fail(const std::string& path, std::error_code error) {
  throw InputError(ir::error_in(path, "cannot read the data: " + error.message()));
}

/// Hidden files, editors' backups, and the locks that Excel keeps beside an open workbook.
bool is_passed_over(const std::string& name) {
  return name.starts_with('.') || name.starts_with("~$") || name.ends_with('~') ||
         name.ends_with('#');
}

class Search {
 public:
  Search(const ir::FileSystem& files, std::span<const std::string> not_data) : files_(files) {
    for (const std::string& path : not_data) {
      if (const Status status = files_.status(path); !status.error) {
        excluded_.insert(status.identity);
      }
    }
  }

  void add_named(const std::string& path, const DataSource* source) {
    if (std::exchange(source_, source) != source || glob_) {
      folders_.clear();
    }
    glob_.reset();
    if (Glob glob(files_, path); glob.has_wildcards()) {
      add_matches(path, std::move(glob));
      return;
    }

    const Status status = files_.status(path);
    if (status.error) {
      fail(path, status.error);
    }
    if (status.is(ir::FileKind::folder)) {
      add_folder(path, status);
    } else {
      add_file(path, status);
    }
  }

  std::vector<DataFile> finish(std::vector<Diagnostic>& warnings) && {
    std::ranges::stable_sort(
        found_, {}, [](const Found& found) -> const std::string& { return found.file.path; });
    std::vector<DataFile> files;
    std::map<Identity, std::size_t> seen;
    for (Found& found : found_) {
      const auto [entry, is_new] = seen.emplace(found.identity, files.size());
      if (is_new) {
        files.push_back(std::move(found.file));
      }
      std::vector<const DataSource*>& sources = files[entry->second].sources;
      if (found.source != nullptr && !std::ranges::binary_search(sources, found.source)) {
        sources.insert(std::ranges::upper_bound(sources, found.source), found.source);
      }
    }
    for (DataFile& file : files) {
      file.system = &files_;
      file.settings = digest_of_settings(file.path, file.sources);
    }

    for (const std::string& glob : empty_globs_) {
      warnings.push_back(ir::as_warning(ir::error_in(glob, "no file matches this pattern")));
    }

    std::erase_if(skipped_, [&](const Found& found) { return seen.contains(found.identity); });
    if (!skipped_.empty()) {
      warnings.push_back(ir::as_warning(ir::error_in(
          skipped_.front().file.path,
          skipped_.size() == 1
              ? "this file is not read"
              : fmt::format("this file and {} more are not read", skipped_.size() - 1),
          fmt::format("a folder is searched for {} files; name any other data file by itself",
                      ir::quoted_list(data_extensions())))));
    }
    return files;
  }

 private:
  struct Found {
    DataFile file;
    Identity identity;
    const DataSource* source = nullptr;
  };

  void add_matches(const std::string& written, Glob glob) {
    const std::size_t before = found_.size();
    folders_.clear();
    const std::string& root = glob_.emplace(std::move(glob)).root();
    if (const Status status = files_.status(root.empty() ? "." : root); !status.error) {
      add_folder(root, status);
    }
    if (found_.size() == before) {
      empty_globs_.push_back(written);
    }
  }

  void add_file(const std::string& path, const Status& status) {
    found_.push_back({{path, Stamp(status, files_.now())}, status.identity, source_});
  }

  void add_folder(const std::string& folder, const Status& status) {
    if (!folders_.insert(status.identity).second) {
      return;
    }

    std::vector<std::string> paths;
    std::error_code error;
    for (const std::string& name : files_.list(folder.empty() ? "." : folder, error)) {
      if (!is_passed_over(name)) {
        paths.push_back(fs::path(folder) / name);
      }
    }
    if (error) {
      fail(folder, error);
    }

    std::ranges::sort(paths);
    for (const std::string& path : paths) {
      add_entry(path);
    }
  }

  void add_entry(const std::string& path) {
    const bool is_data = glob_ ? glob_->matches(path) : has_data_extension(path);
    if (glob_ && !is_data && !glob_->may_match_inside(path)) {
      return;
    }
    const Status status = files_.status(path);
    // A link that leads nowhere matters only if it is named like data.
    const bool leads_nowhere = status.error == std::errc::no_such_file_or_directory ||
                               status.error == std::errc::too_many_symbolic_link_levels ||
                               status.error == std::errc::not_a_directory;
    if (status.error && (is_data || !leads_nowhere)) {
      fail(path, status.error);
    }

    if (status.error || excluded_.contains(status.identity)) {
      return;
    }
    if (status.is(ir::FileKind::folder)) {
      add_folder(path, status);
    } else if (is_data && status.is(ir::FileKind::regular)) {
      add_file(path, status);
    } else if (!glob_) {
      skipped_.push_back({{path}, status.identity});
    }
  }

  const ir::FileSystem& files_;
  std::set<Identity> excluded_;
  std::set<Identity> folders_;
  std::vector<Found> found_;
  std::vector<Found> skipped_;
  std::vector<std::string> empty_globs_;

  // Of the path being searched.
  const DataSource* source_ = nullptr;
  std::optional<Glob> glob_;
};

}  // namespace

std::vector<DataFile> find_files(const ir::FileSystem& file_system,
                                 std::span<const std::string> paths,
                                 std::span<const DataSource> sources,
                                 std::span<const std::string> not_data,
                                 std::vector<Diagnostic>& warnings) {
  // In order, so that the order of the flags cannot decide under which name a folder is read.
  std::vector<std::string> sorted(paths.begin(), paths.end());
  std::ranges::sort(sorted);

  Search search(file_system, not_data);
  for (const std::string& path : sorted) {
    search.add_named(path, nullptr);
  }
  for (const DataSource& source : sources) {
    for (const std::string& path : source.paths) {
      search.add_named(path, &source);
    }
  }
  return std::move(search).finish(warnings);
}

}  // namespace crosscheck::storage
