#include "tests/support/fake_files.h"

#include <filesystem>

#include "ir/source/source.h"

namespace crosscheck::tests {
namespace {

class FakeFile final : public ir::OpenFile {
 public:
  explicit FakeFile(std::string bytes) : bytes_(std::move(bytes)) {}

  std::optional<std::size_t> size() const override { return bytes_.size(); }
  void read_at(std::size_t offset, std::span<char> bytes) const override {
    bytes_.copy(bytes.data(), bytes.size(), offset);
  }
  std::string read_all(std::size_t /*limit*/) const override { return bytes_; }

 private:
  std::string bytes_;
};

}  // namespace

void FakeFiles::write(const std::string& path, std::string bytes) {
  files_[path].bytes = std::move(bytes);
  files_[path].changed = now_;
}

const FakeFiles::Stored* FakeFiles::find(const std::string& path) const {
  const auto found = files_.find(std::filesystem::path(path).lexically_normal());
  return found != files_.end() ? &found->second : nullptr;
}

std::unique_ptr<ir::OpenFile> FakeFiles::open(const std::string& path) const {
  const Stored* file = find(path);
  if (file == nullptr) {
    throw InputError(ir::error_in(path, "cannot read the file: it is not there"));
  }
  ++file->reads;
  return std::make_unique<FakeFile>(file->bytes);
}

ir::FileStatus FakeFiles::status(const std::string& path) const {
  if (path == ".") {
    return {.kind = ir::FileKind::folder};
  }
  const Stored* file = find(path);
  if (file == nullptr) {
    return {.error = std::make_error_code(std::errc::no_such_file_or_directory)};
  }
  return {.kind = ir::FileKind::regular,
          .identity = {1, reinterpret_cast<std::uintptr_t>(file)},
          .size = file->bytes.size(),
          .modified = file->changed,
          .changed = file->changed};
}

std::vector<std::string> FakeFiles::list(const std::string& /*folder*/,
                                         std::error_code& /*error*/) const {
  std::vector<std::string> names;
  for (const auto& [name, file] : files_) {
    names.push_back(name);
  }
  return names;
}

std::string FakeFiles::resolve(const std::string& path) const {
  return (std::filesystem::path("/fake") / path).lexically_normal();
}

}  // namespace crosscheck::tests
