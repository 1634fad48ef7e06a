#include "ir/base/file_system.h"

#include <cerrno>
#include <chrono>
#include <filesystem>

#include <sys/stat.h>

#include "ir/base/file.h"

namespace crosscheck::ir {
namespace {

std::int64_t in_nanoseconds(const timespec& time) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000U +
                                   time.tv_nsec);
}

FileKind kind_of_file(mode_t mode) {
  if (S_ISREG(mode)) {
    return FileKind::regular;
  }
  return S_ISDIR(mode) ? FileKind::folder : FileKind::other;
}

class Disk final : public FileSystem {
 public:
  std::unique_ptr<OpenFile> open(const std::string& path) const override {
    return std::make_unique<InputFile>(path);
  }

  FileStatus status(const std::string& path) const override {
    struct stat found {};
    int result = ::lstat(path.c_str(), &found);
    const bool is_link = result == 0 && S_ISLNK(found.st_mode);
    if (is_link) {
      result = ::stat(path.c_str(), &found);
    }
    if (result != 0) {
      return {.error = std::error_code(errno, std::generic_category())};
    }

    return {.kind = kind_of_file(found.st_mode),
            .identity = {found.st_dev, found.st_ino},
            .size = static_cast<std::uint64_t>(found.st_size),
            .modified = in_nanoseconds(found.st_mtim),
            .changed = in_nanoseconds(found.st_ctim),
            .has_other_names = is_link || found.st_nlink != 1};
  }

  std::vector<std::string> list(const std::string& folder, std::error_code& error) const override {
    std::vector<std::string> names;
    for (std::filesystem::directory_iterator entry(folder, error);
         !error && entry != std::filesystem::directory_iterator(); entry.increment(error)) {
      names.push_back(entry->path().filename());
    }
    return names;
  }

  std::string resolve(const std::string& path) const override {
    std::error_code ignored;
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored);
  }

  std::int64_t now() const override {
    return std::chrono::nanoseconds(std::chrono::system_clock::now().time_since_epoch()).count();
  }
};

}  // namespace

const FileSystem& disk() {
  static const Disk instance;
  return instance;
}

}  // namespace crosscheck::ir
