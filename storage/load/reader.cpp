#include "storage/load/reader.h"

#include <algorithm>
#include <array>
#include <string_view>

#include "ir/text/utf8.h"
#include "storage/json/json_reader.h"

namespace crosscheck::storage {
namespace {

struct Format {
  std::string_view extension;
  std::unique_ptr<Reader> (*open)(const std::string& path, const ir::Model& model);
};

constexpr std::array formats{
    Format{".json", json::open},
    Format{".jsonl", json::open},
    Format{".ndjson", json::open},
};

const Format* find_format(const std::string& path) {
  const std::string extension = ir::to_lower(path.substr(std::min(path.rfind('.'), path.size())));
  const auto* found = std::ranges::find(formats, extension, &Format::extension);
  return found == formats.end() ? nullptr : found;
}

}  // namespace

std::vector<std::string> data_extensions() {
  std::vector<std::string> extensions;
  extensions.reserve(formats.size());
  for (const Format& format : formats) {
    extensions.emplace_back(format.extension);
  }
  return extensions;
}

bool has_data_extension(const std::string& path) {
  return find_format(path) != nullptr;
}

std::unique_ptr<Reader> open_reader(const std::string& path, const ir::Model& model) {
  const Format* format = find_format(path);
  return (format != nullptr ? *format : formats.front()).open(path, model);
}

}  // namespace crosscheck::storage
