// Reads a file or a pipe a few whole lines at a time, as soon as they are there.
#pragma once

#include <string>

#include "ir/base/file.h"

namespace crosscheck::engine {

class LineReader {
 public:
  static constexpr std::size_t longest_line = std::size_t{64} << 20U;

  /// Throws InputError, as does `read`.
  explicit LineReader(const std::string& path)
      : path_(path), file_(path == "-" ? "/dev/stdin" : path) {}

  /// About `wanted` bytes of UTF-8, or what a pipe has now; empty at the end.
  std::string read(std::size_t wanted);

 private:
  /// Returns false at the end.
  bool fill(std::size_t wanted);

  std::string path_;
  ir::InputFile file_;
  std::string unread_;
  std::size_t open_line_ = 0;  // the last bytes of those, if their line is still to end
  bool has_started_ = false;
};

}  // namespace crosscheck::engine
