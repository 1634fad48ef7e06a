// Reading a file's bytes. Every failure is an InputError that names the file and the cause.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

namespace crosscheck::ir {

class InputFile {
 public:
  explicit InputFile(std::string path);
  ~InputFile();

  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  /// Nothing for a pipe or a device, whose size is known only once it is read.
  std::optional<std::size_t> size() const { return size_; }

  int descriptor() const { return descriptor_; }

  /// Fills `bytes` from `offset`. Needs a known size; any thread may call it.
  void read_at(std::size_t offset, std::span<char> bytes) const;

  /// Reads to the end, which must come within `limit` bytes.
  std::string read_all(std::size_t limit) const;

 private:
  [[noreturn]] void fail(int error) const;

  std::string path_;
  int descriptor_;
  std::optional<std::size_t> size_;
};

}  // namespace crosscheck::ir
