// The one interface through which a project's files are found and read. The disk implements it;
// another implementation can fake a disk and its clock, or lay other texts over it.
//
// Any threads may call a FileSystem, and `read_at` of an OpenFile, at the same time.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace crosscheck::ir {

enum class FileKind : std::uint8_t { other, regular, folder };

struct FileStatus {
  /// Equal for two paths of one file: the device and the inode.
  using Identity = std::pair<std::uint64_t, std::uint64_t>;

  bool is(FileKind wanted) const { return kind == wanted; }

  std::error_code error{};  ///< If there is one, the other members are empty.
  FileKind kind = FileKind::other;
  Identity identity{};
  std::uint64_t size = 0;
  std::int64_t modified = 0;  ///< In nanoseconds since 1970, as is `changed`.
  std::int64_t changed = 0;   ///< Unlike `modified`, a program cannot set it back.

  /// The path is a symbolic link, or the file has several hard links.
  bool has_other_names = false;
};

/// Every failure is an InputError that names the file and the cause.
class OpenFile {
 public:
  virtual ~OpenFile() = default;

  /// Nothing for a pipe or a device, whose size is known only once it is read.
  virtual std::optional<std::size_t> size() const = 0;

  /// Fills `bytes` from `offset`. Requires a known size.
  virtual void read_at(std::size_t offset, std::span<char> bytes) const = 0;

  /// Reads to the end, which must come within `limit` bytes.
  virtual std::string read_all(std::size_t limit) const = 0;
};

class FileSystem {
 public:
  virtual ~FileSystem() = default;

  /// Throws InputError.
  virtual std::unique_ptr<OpenFile> open(const std::string& path) const = 0;

  /// Of what the path leads to, after symbolic links.
  virtual FileStatus status(const std::string& path) const = 0;

  /// The names in a folder, in any order.
  virtual std::vector<std::string> list(const std::string& folder,
                                        std::error_code& error) const = 0;

  /// The absolute path without symbolic links, as far as it exists; empty on failure.
  virtual std::string resolve(const std::string& path) const = 0;

  /// By the clock that stamps the files, in nanoseconds since 1970.
  virtual std::int64_t now() const = 0;

  bool exists(const std::string& path) const { return !status(path).error; }

  bool is_same_file(const std::string& one, const std::string& other) const {
    const FileStatus first = status(one);
    const FileStatus second = status(other);
    return !first.error && !second.error && first.identity == second.identity;
  }
};

const FileSystem& disk();

}  // namespace crosscheck::ir
