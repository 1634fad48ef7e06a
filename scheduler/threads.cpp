#include "scheduler/threads.h"

#include <algorithm>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <sys/resource.h>

#include "scheduler/cpu_quota.h"

namespace crosscheck::scheduler {
namespace {

/// Workers get as much stack as the main thread: the deepest evaluation that the language allows
/// needs more than oneTBB's 4 MiB, and with twice the main thread's, oneTBB 2021.8 takes that
/// thread to be out of stack and never lets it steal.
std::size_t stack_bytes() {
  constexpr rlim_t least = rlim_t{8} << 20U;
  constexpr rlim_t most = rlim_t{64} << 20U;
  rlimit limit{};
  ::getrlimit(RLIMIT_STACK, &limit);
  return std::clamp(limit.rlim_cur, least, most);
}

int usable_processors() {
  const auto cores = static_cast<std::size_t>(tbb::info::default_concurrency());
  return static_cast<int>(std::min(cores, cpu_quota(ir::disk()).value_or(cores)));
}

}  // namespace

struct Threads::Arena {
  explicit Arena(int count)
      : limit(tbb::global_control::max_allowed_parallelism,
              std::max(count, tbb::info::default_concurrency())),
        arena(count) {}

  // The limit is the whole process's, so it is raised when need be but never lowered.
  tbb::global_control limit;
  tbb::global_control stack{tbb::global_control::thread_stack_size, stack_bytes()};
  tbb::task_arena arena;
};

Threads::Threads(std::size_t count)
    : arena_(std::make_unique<Arena>(count == 0 ? usable_processors() : static_cast<int>(count))) {}

Threads::~Threads() = default;

std::size_t Threads::count() const {
  return static_cast<std::size_t>(arena_->arena.max_concurrency());
}

void Threads::run(const std::function<void()>& job) {
  arena_->arena.execute(job);
}

}  // namespace crosscheck::scheduler
