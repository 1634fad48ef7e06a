// A data file's text as UTF-8, in memory, with room after it for parsers that read in blocks.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

#include "storage/values/buffer.h"
#include "storage/values/hash.h"

namespace crosscheck::storage {

class FileText {
 public:
  /// So many zero bytes follow the text.
  static constexpr std::size_t padding = 128;

  /// A large file is read by all threads. Throws InputError.
  explicit FileText(const std::string& path);

  /// Without a byte-order mark. It is not yet known to be valid UTF-8.
  std::string_view text() const { return text_; }

  /// Whether the file says that it is Unicode: by a byte-order mark, or by being UTF-16 or UTF-32.
  bool is_marked() const { return is_marked_; }

  /// Of the file's bytes.
  Digest digest() const { return digest_; }

 private:
  void assign(std::string_view bytes);

  Buffer<char> bytes_;
  std::string_view text_;
  Digest digest_;
  bool is_marked_ = false;
};

}  // namespace crosscheck::storage
