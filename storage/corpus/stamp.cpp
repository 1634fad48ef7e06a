#include "storage/corpus/stamp.h"

namespace crosscheck::storage {
namespace {

/// In nanoseconds, the tick of the coarsest clock of a file system in use: FAT's.
constexpr std::int64_t coarsest_tick = 2'000'000'000;

}  // namespace

Stamp::Stamp(const ir::FileStatus& status, std::int64_t now)
    : size(status.size),
      modified(status.modified),
      changed(status.changed),
      inode(status.identity.second),
      is_regular(status.is(ir::FileKind::regular)),
      is_old_enough(is_regular && changed < now - coarsest_tick) {}

}  // namespace crosscheck::storage
