#include "tests/support/review_steps.h"

#include <filesystem>
#include <stdexcept>

#include "tests/support/workspace.h"

namespace crosscheck::tests {

Project project_with_waivers() {
  return {.definitions = {"rules.txt"}, .data = {"data"}, .waivers = waivers_file};
}

std::string with_replaced(std::string text, const std::string& from, const std::string& to) {
  const std::size_t at = text.find(from);
  if (at == std::string::npos) {
    throw std::invalid_argument("the text lacks " + from);
  }
  return text.replace(at, from.size(), to);
}

void save_file(const std::string& path, const std::string& text) {
  write_file(".saving", text);
  std::filesystem::rename(".saving", path);
}

void edit_file(const std::string& path, const std::string& from, const std::string& to) {
  save_file(path, with_replaced(read_file(path), from, to));
}

std::string read_pass(Background& watch) {
  std::string lines;
  for (std::string line; !(line = watch.read_line()).empty();) {
    if (line.starts_with(R"({"event":)")) {
      return line.starts_with(R"({"event":"error")") ? line : lines;
    }
    lines += line + '\n';
  }
  return "no pass";
}

}  // namespace crosscheck::tests
