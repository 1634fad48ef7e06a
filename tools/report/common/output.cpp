#include "tools/report/common/output.h"

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include <fcntl.h>
#include <unistd.h>

namespace crosscheck::tools {
namespace {

std::string_view environment(const char* name) {
  const char* value = ::secure_getenv(name);
  return value != nullptr ? value : "";
}

/// A device or a pipe is written to, never replaced.
bool is_special(const std::string& path) {
  std::error_code ignored;
  return path.starts_with("/dev/std") || path.starts_with("/dev/fd/") ||
         (std::filesystem::exists(path, ignored) &&
          !std::filesystem::is_regular_file(path, ignored));
}

}  // namespace

Output::Output(std::string path, Mode mode) : path_(path == "-" ? "" : std::move(path)) {
  if (path_.empty()) {
    stream_ = ::dup(STDOUT_FILENO);
  } else if (is_special(path_)) {
    stream_ = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else if (mode == Mode::stream) {
    stream_ = ::open(path_.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
  } else {
    file_.emplace(path_);
  }
  if (!file_ && stream_ < 0) {
    ir::fail_to_write(path_, errno);
  }
}

Output::~Output() {
  if (stream_ >= 0) {
    ::close(stream_);
  }
}

void Output::write(std::string_view text) {
  if (file_) {
    file_->write(text);
  } else {
    ir::write_all(stream_, text, path_);
  }
}

void Output::commit(bool is_durable) {
  if (file_ && is_durable) {
    file_->sync();
  }
  if (file_) {
    file_->commit();
  }
}

bool Output::takes_colour() const {
  return !file_ && tools::takes_colour(stream_);
}

bool is_smart_terminal(int descriptor) {
  return ::isatty(descriptor) != 0 && environment("TERM") != "dumb";
}

bool takes_colour(int descriptor) {
  return is_smart_terminal(descriptor) && environment("NO_COLOR").empty();
}

}  // namespace crosscheck::tools
