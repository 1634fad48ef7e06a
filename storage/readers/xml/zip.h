// The members of a zip archive in memory. Every failure is an InputError.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "storage/readers/text/file_text.h"

struct zip;

namespace crosscheck::storage::formats {

inline bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6");
}

class Zip {
 public:
  /// The bytes must outlive it.
  Zip(std::string path, std::string_view bytes);

  std::vector<std::string> names() const;

  /// The member of that name, or else one whose name differs in case alone; or nothing.
  /// Threads may unpack different members at once.
  std::optional<PaddedText> read(const std::string& name);

 private:
  std::optional<std::uint64_t> index_of(const std::string& name);

  std::string unpack(std::uint64_t index, const std::string& name, std::uint32_t flags,
                     std::size_t limit);

  std::mutex mutex_;  // for all that libzip does
  std::string path_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t bytes_left_;
  std::map<std::string, std::uint64_t> by_lower_name_;  // filled when first needed
};

}  // namespace crosscheck::storage::formats
