#include "ir/base/replacement.h"

#include <atomic>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ir/base/error.h"

namespace crosscheck::ir {
namespace {

namespace fs = std::filesystem;

constexpr mode_t usual_mode = 0666;

std::string temporary_name(const fs::path& target) {
  static std::atomic<int> made = 0;
  return target.parent_path() / fmt::format(".crosscheck-{}-{}.tmp", ::getpid(), ++made);
}

}  // namespace

void write_all(int descriptor, std::string_view bytes, const std::string& path) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      pollfd wanted{descriptor, POLLOUT, 0};
      ::poll(&wanted, 1, -1);
    } else if (errno != EINTR) {
      fail_to_write(path, errno);
    }
  }
}

void fail_to_write(const std::string& path, int error) {
  throw InputError(error_in(
      path, fmt::format("cannot write {}: {}", path.empty() ? "to standard output" : "the file",
                        std::generic_category().message(error))));
}

Replacement::Replacement(std::string path) : path_(std::move(path)) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path_), error);
  if (error) {
    fail_to_write(path_, error.value());
  }
  target_ = target;

  if (::access("/proc/self/fd", F_OK) == 0) {
    descriptor_ =
        ::open(target.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, usual_mode);
  }
  if (descriptor_ < 0) {
    temporary_ = temporary_name(target);
    descriptor_ = ::open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, usual_mode);
  }
  if (descriptor_ < 0) {
    fail_to_write(path_, errno);
  }

  struct stat earlier {};
  if (::stat(target_.c_str(), &earlier) == 0) {
    ::fchmod(descriptor_, earlier.st_mode & ACCESSPERMS);
  }
}

Replacement::~Replacement() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
  if (!temporary_.empty()) {
    ::unlink(temporary_.c_str());
  }
}

void Replacement::sync() const {
  if (::fdatasync(descriptor_) != 0) {
    fail_to_write(path_, errno);
  }
}

void Replacement::commit() {
  if (temporary_.empty()) {
    const std::string name = temporary_name(target_);
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail_to_write(path_, errno);
    }
    temporary_ = name;
  }
  if (::close(std::exchange(descriptor_, -1)) != 0 ||
      std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail_to_write(path_, errno);
  }
  temporary_.clear();
}

}  // namespace crosscheck::ir
