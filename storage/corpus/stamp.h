// What the file system says of a file, by which an unchanged one is known without reading it.
#pragma once

#include <cstdint>

#include "ir/base/file_system.h"

namespace crosscheck::storage {

struct Stamp {
  Stamp() = default;

  /// The status must be taken before the file is read. `now` is the file system's time.
  Stamp(const ir::FileStatus& status, std::int64_t now);
  Stamp(const ir::FileSystem& files, const std::string& path)
      : Stamp(files.status(path), files.now()) {}

  /// Size and modification time can be put back after an edit; the inode's change time cannot.
  bool is_same(const Stamp& later) const {
    return size == later.size && modified == later.modified && changed == later.changed &&
           inode == later.inode;
  }

  bool proves_unchanged(const Stamp& later) const { return is_old_enough && is_same(later); }

  std::uint64_t size = 0;
  std::int64_t modified = 0;  ///< In nanoseconds, as is `changed`.
  std::int64_t changed = 0;
  std::uint64_t inode = 0;
  bool is_regular = false;

  /// Its last change is old enough that a further one would get another time.
  bool is_old_enough = false;
};

}  // namespace crosscheck::storage
