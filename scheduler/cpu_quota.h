// The share of the processors that Linux's control groups leave to this process, as in a container
// that was started with `--cpus`. The count of cores does not show such a quota.
#pragma once

#include <cstddef>
#include <optional>

#include "ir/base/file_system.h"

namespace crosscheck::scheduler {

/// In processors, rounded up. Nothing if there is no quota, or if it cannot be read.
std::optional<std::size_t> cpu_quota(const ir::FileSystem& files);

}  // namespace crosscheck::scheduler
