// A file system in memory with a clock of its own. It has no links, and only one folder: ".".
#pragma once

#include <atomic>
#include <map>
#include <string>

#include "ir/base/file_system.h"

namespace crosscheck::tests {

class FakeFiles final : public ir::FileSystem {
 public:
  /// Stamps the file with the time, which passes only by `wait`.
  void write(const std::string& path, std::string bytes);
  void remove(const std::string& path) { files_.erase(path); }
  void wait(std::int64_t seconds) { now_ += seconds * 1'000'000'000; }

  /// How often the file has been opened.
  std::size_t reads(const std::string& path) const { return files_.at(path).reads; }

  std::unique_ptr<ir::OpenFile> open(const std::string& path) const override;
  ir::FileStatus status(const std::string& path) const override;
  std::vector<std::string> list(const std::string& folder, std::error_code& error) const override;
  std::string resolve(const std::string& path) const override;
  std::int64_t now() const override { return now_; }

 private:
  struct Stored {
    std::string bytes;
    std::int64_t changed = 0;
    mutable std::atomic<std::size_t> reads = 0;
  };

  const Stored* find(const std::string& path) const;

  std::map<std::string, Stored> files_;
  std::int64_t now_ = 0;
};

}  // namespace crosscheck::tests
