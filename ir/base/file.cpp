#include "ir/base/file.h"

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ir/base/error.h"

namespace crosscheck::ir {

InputFile::InputFile(std::string path)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), O_RDONLY | O_CLOEXEC)) {
  if (descriptor_ < 0) {
    fail(errno);
  }
  struct stat status {};
  if (::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode)) {
    size_ = static_cast<std::size_t>(status.st_size);
  }
}

InputFile::~InputFile() {
  ::close(descriptor_);
}

void InputFile::read_at(std::size_t offset, std::span<char> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count =
        ::pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count == 0) {
      throw InputError(error_in(path_, "the file shrank while it was being read", "run again"));
    }
    if (count > 0) {
      offset += static_cast<std::size_t>(count);
      bytes = bytes.subspan(static_cast<std::size_t>(count));
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
}

std::string InputFile::read_all(std::size_t limit) const {
  constexpr std::size_t step = 1 << 16;
  std::string bytes;
  bytes.reserve(std::min(size_.value_or(0), limit) + step);
  for (std::size_t filled = 0; filled <= limit;) {
    bytes.resize(filled + step);
    const ssize_t count = ::read(descriptor_, bytes.data() + filled, step);
    if (count == 0) {
      bytes.resize(filled);
      return bytes;
    }
    if (count > 0) {
      filled += static_cast<std::size_t>(count);
    } else if (errno != EINTR) {
      fail(errno);
    }
  }
  throw InputError(error_in(path_, fmt::format("the file is larger than {} MiB", limit >> 20U),
                            "split it into several files"));
}

void InputFile::fail(int error) const {
  throw InputError(
      error_in(path_, "cannot read the file: " + std::generic_category().message(error)));
}

}  // namespace crosscheck::ir
