// An open file of the real disk. What a project names is opened through its FileSystem; only code
// that needs the descriptor, or that reads back what Crosscheck wrote, uses this class directly.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>

#include "ir/base/file_system.h"

namespace crosscheck::ir {

class InputFile final : public OpenFile {
 public:
  explicit InputFile(std::string path);
  ~InputFile() override;

  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;

  std::optional<std::size_t> size() const override { return size_; }
  void read_at(std::size_t offset, std::span<char> bytes) const override;
  std::string read_all(std::size_t limit) const override;

  int descriptor() const { return descriptor_; }

 private:
  [[noreturn]] void fail(int error) const;

  std::string path_;
  int descriptor_;
  std::optional<std::size_t> size_;
};

}  // namespace crosscheck::ir
