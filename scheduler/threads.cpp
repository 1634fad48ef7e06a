#include "scheduler/threads.h"

#include <algorithm>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>

namespace crosscheck::scheduler {
namespace {

/// Room for the deepest evaluation that the language allows, with a sanitizer's overhead.
constexpr std::size_t stack_bytes = std::size_t{16} << 20U;

}  // namespace

struct Threads::Arena {
  explicit Arena(int count)
      : limit(tbb::global_control::max_allowed_parallelism,
              std::max(count, tbb::info::default_concurrency())),
        arena(count) {}

  // The limit is the whole process's, so it is raised when need be but never lowered.
  tbb::global_control limit;
  tbb::global_control stack{tbb::global_control::thread_stack_size, stack_bytes};
  tbb::task_arena arena;
};

Threads::Threads(std::size_t count)
    : arena_(std::make_unique<Arena>(count == 0 ? tbb::info::default_concurrency()
                                                : static_cast<int>(count))) {}

Threads::~Threads() = default;

std::size_t Threads::count() const {
  return static_cast<std::size_t>(arena_->arena.max_concurrency());
}

void Threads::run(const std::function<void()>& job) {
  arena_->arena.execute(job);
}

}  // namespace crosscheck::scheduler
