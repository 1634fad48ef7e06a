#include "tools/io/output.h"

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ir/text/source.h"

namespace crosscheck::tools {
namespace {

namespace fs = std::filesystem;

constexpr mode_t usual_mode = 0666;

/// Hidden, so that no search for data picks it up.
std::string temporary_name(const fs::path& target) {
  static int made = 0;
  return target.parent_path() / fmt::format(".crosscheck-{}-{}.tmp", ::getpid(), ++made);
}

std::string_view environment(const char* name) {
  const char* value = ::secure_getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

Output::Output(std::string path) : path_(std::move(path)) {
  std::error_code ignored;
  if (path_.empty() || path_ == "-") {
    path_.clear();
    descriptor_ = ::dup(STDOUT_FILENO);
  } else if (path_.starts_with("/dev/std") || path_.starts_with("/dev/fd/") ||
             (fs::exists(path_, ignored) && !fs::is_regular_file(path_, ignored))) {
    descriptor_ = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    open_replacement();
  }
  if (descriptor_ < 0) {
    fail(errno);
  }
}

Output::~Output() {
  ::close(descriptor_);
  if (!temporary_.empty()) {
    ::unlink(temporary_.c_str());
  }
}

/// The replacement has no name until it is whole, where the file system can do that: then not even
/// a killed run leaves anything behind.
void Output::open_replacement() {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path_), error);
  if (error) {
    fail(error.value());
  }
  target_ = target;

  if (::access("/proc/self/fd", F_OK) == 0) {
    descriptor_ =
        ::open(target.parent_path().c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, usual_mode);
  }
  if (descriptor_ < 0) {
    const std::string name = temporary_name(target);
    descriptor_ = ::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, usual_mode);
    temporary_ = descriptor_ >= 0 ? name : "";
  }

  struct stat earlier {};
  if (descriptor_ >= 0 && ::stat(target_.c_str(), &earlier) == 0) {
    ::fchmod(descriptor_, earlier.st_mode & ACCESSPERMS);
  }
}

void Output::write(std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(descriptor_, text.data(), text.size());
    if (count >= 0) {
      text.remove_prefix(static_cast<std::size_t>(count));
    } else if (errno == EAGAIN) {
      pollfd wanted{descriptor_, POLLOUT, 0};
      ::poll(&wanted, 1, -1);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

void Output::commit() {
  if (target_.empty()) {
    return;
  }

  if (temporary_.empty()) {
    const std::string name = temporary_name(target_);
    const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor_);
    if (::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      fail(errno);
    }
    temporary_ = name;
  }
  if (::close(std::exchange(descriptor_, -1)) != 0 ||
      std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    fail(errno);
  }
  temporary_.clear();
}

bool Output::takes_colour() const {
  return tools::takes_colour(descriptor_);
}

void Output::fail(int error) const {
  throw InputError(ir::error_in(
      path_, fmt::format("cannot write {}: {}", path_.empty() ? "to standard output" : "the file",
                         std::generic_category().message(error))));
}

bool is_smart_terminal(int descriptor) {
  return ::isatty(descriptor) != 0 && environment("TERM") != "dumb";
}

bool takes_colour(int descriptor) {
  return is_smart_terminal(descriptor) && environment("NO_COLOR").empty();
}

}  // namespace crosscheck::tools
