#include "engine/persist/state/folder_lock.h"

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <thread>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "ir/base/cancellation.h"
#include "ir/source/source.h"

namespace crosscheck::engine {

FolderLock::FolderLock(const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (!error) {
    descriptor_ = ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  }
  if (descriptor_ < 0) {
    const std::string cause = error ? error.message() : std::generic_category().message(errno);
    throw InputError(ir::error_in(folder, "cannot keep the state here: " + cause));
  }
}

FolderLock::~FolderLock() {
  ::close(descriptor_);
}

bool FolderLock::try_lock() const {
  return ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void FolderLock::wait(const std::stop_token& stop) const {
  constexpr std::chrono::milliseconds between_tries(20);
  while (!try_lock()) {
    ir::throw_if_cancelled(stop);
    std::this_thread::sleep_for(between_tries);
  }
}

}  // namespace crosscheck::engine
