// The members of a zip archive in memory. Every failure is an InputError.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

struct zip;

namespace crosscheck::storage::formats {

inline bool is_zip(std::string_view bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with("PK\5\6");
}

class Zip {
 public:
  /// What is unpacked may be so many times as large as the archive, and a little more.
  static constexpr std::size_t max_expansion = 200;

  /// The bytes must outlive it.
  Zip(std::string path, std::string_view bytes);

  std::vector<std::string> names() const;

  /// Nothing if there is no such member.
  std::optional<std::string> read(const std::string& name);

 private:
  std::string path_;
  std::unique_ptr<zip, void (*)(zip*)> archive_;
  std::size_t bytes_left_;
};

}  // namespace crosscheck::storage::formats
