#include "tests/support/workspace.h"

#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace crosscheck::tests {

namespace fs = std::filesystem;

Workspace::Workspace() : before_(fs::current_path()) {
  std::string name = fs::temp_directory_path() / "crosscheck-test-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) {
    throw std::runtime_error("cannot make a temporary folder");
  }
  folder_ = name;
  fs::current_path(folder_);
  fs::create_directory("data");
}

Workspace::~Workspace() {
  std::error_code ignored;
  fs::current_path(before_, ignored);
  fs::remove_all(folder_, ignored);
}

void write_file(const fs::path& path, std::string_view bytes) {
  fs::create_directories(fs::absolute(path).parent_path());
  std::ofstream(path, std::ios::binary) << bytes;
}

std::string read_file(const fs::path& path) {
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string result;
  for (std::size_t i = 0; i < times; ++i) {
    result += text;
  }
  return result;
}

}  // namespace crosscheck::tests
