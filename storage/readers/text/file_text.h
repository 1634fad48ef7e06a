// A file's bytes in memory, with room after them for parsers that read in blocks.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "ir/base/file_system.h"
#include "storage/values/buffer.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

/// Bytes that `padding` zero bytes follow. They keep their address when it is moved.
class PaddedText {
 public:
  static constexpr std::size_t padding = 128;

  PaddedText() : PaddedText(std::size_t{0}) {}
  explicit PaddedText(std::size_t size) : bytes_(size + padding) {}
  explicit PaddedText(std::string_view text);

  std::span<char> bytes() { return {bytes_.data(), bytes_.size() - padding}; }
  std::string_view text() const { return {bytes_.data(), bytes_.size() - padding}; }

 private:
  Buffer<char> bytes_;
};

class FileText {
 public:
  /// A large file is read by all threads. UTF-16 and UTF-32 become UTF-8. Throws InputError.
  FileText(const ir::FileSystem& files, const std::string& path);

  /// Padded, and without a byte-order mark. It is not yet known to be valid UTF-8.
  std::string_view text() const { return text_; }

  /// Whether the file says that it is Unicode: by a byte-order mark, or by being UTF-16 or UTF-32.
  bool is_marked() const { return is_marked_; }

  /// Of the file's bytes.
  Digest digest() const { return digest_; }

 private:
  PaddedText bytes_;
  std::string_view text_;
  Digest digest_;
  bool is_marked_ = false;
};

}  // namespace crosscheck::storage
