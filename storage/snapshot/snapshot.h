// A structure on disk, which is mapped instead of read, and saved again for what changed in it.
//
//   cache-CHECKSUM   the base: the large buffers, one after another. It is never changed.
//   cache            the rest of the structure, and each page that differs from the base.
//
// Loading maps the base copy-on-write, so the structure is then updated in place. Saving replaces
// `cache` alone, until the differences grow large enough for a new base. Both files are checked in
// full on loading, and appear atomically, the base first.
//
// The bytes are those of memory, so only the build that wrote a snapshot reads it.
#pragma once

#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

#include "storage/values/archive.h"

namespace crosscheck::storage {

/// Says what is wrong with a stored file, as in "is damaged".
struct Unusable : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Snapshot {
 public:
  using Persist = std::function<void(Archive&)>;

  explicit Snapshot(std::string folder);
  ~Snapshot();

  /// Returns false if there is none. Throws Unusable.
  bool load(const Persist& persist);

  /// Throws InputError, and then leaves the earlier snapshot as it was.
  void save(const Persist& persist);

  struct Base;

 private:
  std::string folder_;
  std::unique_ptr<Base> base_;  // the one that is mapped, if any
};

}  // namespace crosscheck::storage
