#include "storage/stamp.h"

#include <chrono>

#include <sys/stat.h>

namespace crosscheck::storage {
namespace {

using namespace std::chrono_literals;

/// The coarsest clock of a file system in use: FAT's.
constexpr std::chrono::nanoseconds tick = 2s;

std::int64_t nanoseconds(const timespec& time) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(time.tv_sec) * 1'000'000'000U +
                                   time.tv_nsec);
}

}  // namespace

Stamp::Stamp(const struct stat& status)
    : size(static_cast<std::uint64_t>(status.st_size)),
      modified(nanoseconds(status.st_mtim)),
      changed(nanoseconds(status.st_ctim)),
      inode(status.st_ino),
      is_regular(S_ISREG(status.st_mode)),
      is_settled(is_regular && std::chrono::nanoseconds(changed) <
                                   std::chrono::system_clock::now().time_since_epoch() - tick) {}

}  // namespace crosscheck::storage
