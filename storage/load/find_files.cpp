#include "storage/load/find_files.h"

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <set>
#include <system_error>
#include <utility>

#include <fmt/core.h>
#include <sys/stat.h>

#include "ir/text/source.h"
#include "ir/text/wording.h"
#include "storage/load/reader.h"

namespace crosscheck::storage {
namespace {

namespace fs = std::filesystem;

using Status = struct stat;
using Identity = std::pair<dev_t, ino_t>;

Identity identity_of(const Status& status) {
  return {status.st_dev, status.st_ino};
}

std::optional<Status> status_of(const std::string& path) {
  Status status{};
  return ::stat(path.c_str(), &status) == 0 ? std::optional(status) : std::nullopt;
}

[[noreturn]] void fail(const std::string& path, int error) {
  throw InputError(
      ir::error_in(path, "cannot read the data: " + std::generic_category().message(error)));
}

class Search {
 public:
  explicit Search(std::span<const std::string> not_data) {
    for (const std::string& path : not_data) {
      if (const std::optional<Status> status = status_of(path)) {
        excluded_.insert(identity_of(*status));
      }
    }
  }

  void add_named(const std::string& path) {
    const std::optional<Status> status = status_of(path);
    if (!status) {
      fail(path, errno);
    }
    if (S_ISDIR(status->st_mode)) {
      add_folder(path, *status);
    } else {
      add_file(path, *status);
    }
  }

  std::vector<DataFile> finish(std::vector<Diagnostic>& warnings) && {
    std::ranges::sort(found_, {},
                      [](const Found& found) -> const std::string& { return found.file.path; });
    std::vector<DataFile> files;
    std::set<Identity> seen;
    for (Found& found : found_) {
      if (seen.insert(found.identity).second) {
        files.push_back(std::move(found.file));
      }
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
  };

  void add_file(const std::string& path, const Status& status) {
    found_.push_back({{path, Stamp(status)}, identity_of(status)});
  }

  void add_folder(const std::string& folder, const Status& status) {
    if (!folders_.insert(identity_of(status)).second) {
      return;
    }

    std::vector<std::string> paths;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
      const std::string name = entry->path().filename();
      if (!name.starts_with('.') && !name.ends_with('~') && !name.ends_with('#')) {
        paths.push_back(entry->path());
      }
    }
    if (error) {
      fail(folder, error.value());
    }

    std::ranges::sort(paths);
    for (const std::string& path : paths) {
      add_entry(path);
    }
  }

  void add_entry(const std::string& path) {
    const bool is_data = has_data_extension(path);
    const std::optional<Status> status = status_of(path);
    if (!status && (is_data || errno != ENOENT)) {
      fail(path, errno);
    }

    if (!status || excluded_.contains(identity_of(*status))) {
      return;
    }
    if (S_ISDIR(status->st_mode)) {
      add_folder(path, *status);
    } else if (is_data && S_ISREG(status->st_mode)) {
      add_file(path, *status);
    } else {
      skipped_.push_back({{path}, identity_of(*status)});
    }
  }

  std::set<Identity> excluded_;
  std::set<Identity> folders_;
  std::vector<Found> found_;
  std::vector<Found> skipped_;
};

}  // namespace

std::vector<DataFile> find_files(std::span<const std::string> paths,
                                 std::span<const std::string> not_data,
                                 std::vector<Diagnostic>& warnings) {
  // In order, so that the order of the flags cannot decide under which name a folder is read.
  std::vector<std::string> sorted(paths.begin(), paths.end());
  std::ranges::sort(sorted);

  Search search(not_data);
  for (const std::string& path : sorted) {
    search.add_named(path);
  }
  return std::move(search).finish(warnings);
}

}  // namespace crosscheck::storage
