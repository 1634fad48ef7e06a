// A temporary folder that is the current one while it lives, so that paths in messages are short.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace crosscheck::tests {

class Workspace {
 public:
  Workspace();
  ~Workspace();

  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;

 private:
  std::filesystem::path before_;
  std::filesystem::path folder_;
};

/// Makes the folders on the way.
void write_file(const std::filesystem::path& path, std::string_view bytes);
std::string read_file(const std::filesystem::path& path);

std::string repeated(std::string_view text, std::size_t times);

}  // namespace crosscheck::tests
